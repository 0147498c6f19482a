#include "models/wind/spells.h"

#include <math.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"

enum {
    TIMES_HELD = 3 /* a level seen less often may be a stuck meter */
};

/* Real wind is never so steady for so long. The jitter is in m/s. */
static const struct {
    size_t hours;
    double jitter;
} frozen_winds[] = {{1, 0}, {2, 0.07}};

/*
 * The ripple is a share of rated power, either way. On the slope of any curve, the swing of the
 * wind, in m/s, moves the power far more than that.
 */
static const struct plateau_kind {
    size_t hours;
    double ripple, swing;
} plateau_kinds[] = {{1, 0.015, 1}, {2, 0.03, 2}};

static const double BELOW_SPIKES = 0.99; /* the quantile that stands for the most power */
static const double LOWEST_PLATEAU = 0.05, LIGHT_WIND_POWER = 0.25; /* of rated power */
static const double CAP_REACH = 3; /* deviations of speed, below the cap, within which it bites */

static void label_run(enum row_label *labels, size_t first, size_t end, enum row_label label)
{
    for (size_t i = first; i < end; i++)
        labels[i] = labels[i] == LABEL_NORMAL ? label : labels[i];
}

/* Past the values from `first` that stay within `tolerance` of their mean so far. */
static size_t end_of_level(const double *values, size_t count, size_t first, double tolerance)
{
    double sum = 0, taken = 1;
    size_t end = first + 1;
    while (end < count && fabs((values[end] - values[first]) * taken - sum) <= tolerance * taken) {
        sum += values[end++] - values[first];
        taken++;
    }
    return end;
}

static double swing_of(const double *values, size_t first, size_t end, double *most)
{
    double least;
    statistics_range(values + first, end - first, &least, most);
    return *most - least;
}

void spells_label_frozen(const struct wind_rows *rows, enum row_label *labels)
{
    double *powers = memory_copy(rows->power, rows->count * sizeof *powers);
    double top = statistics_quantile(powers, rows->count, BELOW_SPIKES), most;
    free(powers);
    for (size_t kind = 0; kind < COUNT_OF(frozen_winds); kind++) {
        for (size_t first = 0, end; first < rows->count; first = end) {
            end = end_of_level(rows->speed, rows->count, first, frozen_winds[kind].jitter);
            if (end - first < frozen_winds[kind].hours * rows->in_hour)
                continue;
            swing_of(rows->power, first, end, &most);
            if (rows->speed[first] >= TURBINE_USUAL_CUT_IN || most > TURBINE_NO_POWER * top)
                label_run(labels, first, end, LABEL_SENSOR_FAULT);
        }
    }
    for (size_t first = 0, end; first < rows->count; first = end) {
        end = end_of_level(rows->power, rows->count, first, 0);
        if (end - first >= rows->in_hour && rows->power[first] > TURBINE_NO_POWER * top &&
            rows->power[first] <= LOWEST_PLATEAU * top &&
            swing_of(rows->speed, first, end, &most) >= plateau_kinds->swing)
            label_run(labels, first, end, LABEL_SENSOR_FAULT);
    }
}

/* Sets `end` past the rows that stay level from row `first`. Returns a plateau's level, or 0. */
static double find_plateau(const struct wind_rows *rows, const struct plateau_kind *kind,
                           double rated, size_t first, size_t *end)
{
    double fastest;
    *end = end_of_level(rows->power, rows->count, first, kind->ripple * rated);
    if (*end - first < kind->hours * rows->in_hour ||
        swing_of(rows->speed, first, *end, &fastest) < kind->swing)
        return 0;
    double level = statistics_mean(rows->power + first, *end - first);
    return level > LOWEST_PLATEAU * rated ? level : 0;
}

static double highest_level_held(const struct wind_rows *rows, double rated)
{
    double highest[TIMES_HELD] = {0};
    for (size_t first = 0, end; first < rows->count; first = end) {
        double level = find_plateau(rows, plateau_kinds, rated, first, &end);
        for (size_t i = 0; level > 0 && i < TIMES_HELD; i++) {
            double lower = fmin(level, highest[i]);
            highest[i] = fmax(level, highest[i]);
            level = lower;
        }
    }
    return highest[TIMES_HELD - 1];
}

/*
 * Follows a cap outwards from its plateau, for as long as the power keeps coming back to it. The
 * rows just under the cap go too: they are the lower half of the curve's scatter, the rest having
 * been cut off. Returns how many rows it took.
 */
static size_t follow_cap(const struct wind_rows *rows, const struct survey *survey, double level,
                         double ripple, size_t from, int way)
{
    double least_speed = survey_speed_at(survey, level - ripple) - CAP_REACH * survey->scatter;
    size_t taken = 0, since_level = 0;
    for (size_t i = from + (size_t)way; i < rows->count; i += (size_t)way, taken++) {
        since_level = rows->power[i] < level - ripple ? since_level + 1 : 0;
        if (rows->power[i] > level + ripple || rows->power[i] < level / 2 ||
            rows->speed[i] < least_speed || since_level >= rows->in_hour)
            break;
    }
    return taken;
}

/* Full power for an hour of light wind, in all, is a meter that has stuck. */
static bool outlasts_wind(const struct wind_rows *rows, const struct survey *survey, size_t first,
                          size_t end)
{
    double light_wind = survey_speed_at(survey, LIGHT_WIND_POWER * survey->peak);
    size_t count = 0;
    for (size_t i = first; i < end; i++)
        count += rows->speed[i] < light_wind;
    return count >= rows->in_hour;
}

void spells_label_plateaus(const struct wind_rows *rows, const struct survey *survey,
                           enum row_label *labels)
{
    double rated = survey->turbine.rated_power_kw;
    rated = fmax(rated, highest_level_held(rows, rated));
    for (size_t k = 0; k < COUNT_OF(plateau_kinds); k++) {
        const struct plateau_kind *kind = &plateau_kinds[k];
        for (size_t first = 0, end; first < rows->count; first = end) {
            double level = find_plateau(rows, kind, rated, first, &end);
            if (level >= TURBINE_FULL_POWER * rated && outlasts_wind(rows, survey, first, end))
                label_run(labels, first, end, LABEL_SENSOR_FAULT);
            if (level == 0 || level >= TURBINE_FULL_POWER * rated ||
                survey_has_fallen_to(survey, statistics_mean(rows->speed + first, end - first),
                                     level))
                continue;
            first -= follow_cap(rows, survey, level, kind->ripple * rated, first, -1);
            end += follow_cap(rows, survey, level, kind->ripple * rated, end - 1, 1);
            label_run(labels, first, end, LABEL_PLATEAU);
        }
    }
}
