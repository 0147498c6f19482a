#include "models/wind/spells.h"

#include <math.h>

#include "models/numeric/statistics.h"

enum {
    LEAST_RUN = 6, /* an hour of ten-minute rows: real wind is never so steady for so long */
    TIMES_HELD = 3 /* a level seen less often may be a stuck meter */
};

/* Shares of rated power. */
static const double PLATEAU_RIPPLE = 0.015;
static const double LOWEST_PLATEAU = 0.05;

/* m/s. On the slope of any curve, this much wind moves the power far more than the ripple. */
static const double PLATEAU_WIND_SWING = 1;

static const double CAP_REACH = 3; /* deviations of speed, below the cap, within which it bites */

static void label_run(enum row_label *labels, size_t first, size_t end, enum row_label label)
{
    for (size_t i = first; i < end; i++)
        labels[i] = labels[i] == LABEL_NORMAL ? label : labels[i];
}

void spells_label_frozen_wind(const struct wind_rows *rows, enum row_label *labels)
{
    double least, most;
    statistics_range(rows->power, rows->count, &least, &most);
    for (size_t first = 0, end; first < rows->count; first = end) {
        bool calm = rows->speed[first] < TURBINE_USUAL_CUT_IN;
        for (end = first; end < rows->count && rows->speed[end] == rows->speed[first]; end++)
            calm &= rows->power[end] <= TURBINE_NO_POWER * most;
        if (end - first >= LEAST_RUN && !calm)
            label_run(labels, first, end, LABEL_SENSOR_FAULT);
    }
}

/* Sets `end` past the rows that stay level with row `first`. Returns whether they are a plateau. */
static bool find_plateau(const struct wind_rows *rows, double rated, size_t first, size_t *end)
{
    double level = rows->power[first], slowest, fastest;
    for (*end = first + 1; *end < rows->count; ++*end)
        if (fabs(rows->power[*end] - level) > PLATEAU_RIPPLE * rated)
            break;
    statistics_range(rows->speed + first, *end - first, &slowest, &fastest);
    return *end - first >= LEAST_RUN && level > LOWEST_PLATEAU * rated &&
           fastest - slowest >= PLATEAU_WIND_SWING;
}

static double highest_level_held(const struct wind_rows *rows, double rated)
{
    double highest[TIMES_HELD] = {0};
    for (size_t first = 0, end; first < rows->count; first = end) {
        double level = find_plateau(rows, rated, first, &end) ? rows->power[first] : 0;
        for (size_t i = 0; i < TIMES_HELD; i++) {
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
    size_t taken = 0;
    for (size_t i = from + (size_t)way, since_level = 0; i < rows->count;
         i += (size_t)way, taken++) {
        since_level = rows->power[i] < level - ripple ? since_level + 1 : 0;
        if (rows->power[i] > level + ripple || rows->power[i] < level / 2 ||
            rows->speed[i] < least_speed || since_level >= LEAST_RUN)
            break;
    }
    return taken;
}

void spells_label_plateaus(const struct wind_rows *rows, const struct survey *survey,
                           enum row_label *labels)
{
    double rated = survey->turbine.rated_power_kw;
    rated = fmax(rated, highest_level_held(rows, rated));
    for (size_t first = 0, end; first < rows->count; first = end) {
        if (!find_plateau(rows, rated, first, &end))
            continue;
        double level = statistics_mean(rows->power + first, end - first);
        if (level >= TURBINE_FULL_POWER * rated)
            continue;
        first -= follow_cap(rows, survey, level, PLATEAU_RIPPLE * rated, first, -1);
        end += follow_cap(rows, survey, level, PLATEAU_RIPPLE * rated, end - 1, 1);
        label_run(labels, first, end, LABEL_PLATEAU);
    }
}
