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

void spells_label_plateaus(const struct wind_rows *rows, double rated_power_kw,
                           enum row_label *labels)
{
    double rated = fmax(rated_power_kw, highest_level_held(rows, rated_power_kw));
    for (size_t first = 0, end; first < rows->count; first = end)
        if (find_plateau(rows, rated, first, &end) &&
            statistics_mean(rows->power + first, end - first) < TURBINE_FULL_POWER * rated)
            label_run(labels, first, end, LABEL_PLATEAU);
}
