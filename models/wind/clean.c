#include "models/wind/clean.h"

#include <math.h>

enum {
    LEAST_RUN = 6 /* an hour of ten-minute rows: real wind is never so steady for so long */
};

/* Shares of rated power. */
static const double PLATEAU_RIPPLE = 0.015;
static const double PLATEAU_SWING = 0.08; /* what the wind alone would have moved the power by */
static const double NOISE_MARGIN = 0.05;

/* Deviations along the speed axis. One normal row in 16,000 lies further out. */
static const double NOISE_REACH = 4;

static void label_run(enum row_label *labels, size_t first, size_t end, enum row_label label)
{
    for (size_t i = first; i < end; i++)
        labels[i] = label;
}

/* In a calm, an anemometer at rest repeats itself honestly. */
static void label_frozen_wind(const struct turbine *turbine, const struct wind_rows *rows,
                              enum row_label *labels)
{
    double no_power = TURBINE_NO_POWER * turbine->rated_power_kw;
    for (size_t first = 0, end; first < rows->count; first = end) {
        bool calm = rows->speed[first] < turbine->cut_in_speed;
        for (end = first; end < rows->count && rows->speed[end] == rows->speed[first]; end++)
            calm &= rows->power[end] <= no_power;
        if (end - first >= LEAST_RUN && !calm)
            label_run(labels, first, end, LABEL_SENSOR_FAULT);
    }
}

/* A level power, where the curve says that it should have moved or been higher. */
static void label_plateaus(const struct survey *survey, const struct wind_rows *rows,
                           enum row_label *labels)
{
    double rated = survey->turbine.rated_power_kw;
    for (size_t first = 0, end; first < rows->count; first = end) {
        double level = rows->power[first], least = level, most = level;
        end = first + 1;
        if (level <= NOISE_MARGIN * rated || level >= TURBINE_FULL_POWER * rated)
            continue;
        for (; end < rows->count && fabs(rows->power[end] - level) <= PLATEAU_RIPPLE * rated;
             end++) {
            double free_power = survey_power_at(survey, rows->speed[end]);
            least = fmin(least, free_power);
            most = fmax(most, free_power);
        }
        if (end - first >= LEAST_RUN && most - least >= PLATEAU_SWING * rated)
            label_run(labels, first, end, LABEL_PLATEAU);
    }
}

/* Reaching along the speed axis makes the fence wide on the slope and tight on the flats. */
static bool is_noise(const struct survey *survey, double speed, double power)
{
    double reach = NOISE_REACH * survey->scatter;
    double margin = NOISE_MARGIN * survey->turbine.rated_power_kw;
    bool is_past_curve =
        !survey->turbine.reached_rated && speed + reach > survey->speed[survey->points - 1];
    double least = speed - reach < survey->speed[0] ? 0 : survey_power_at(survey, speed - reach);
    double most = is_past_curve ? 2 * survey->power[survey->points - 1]
                                : survey_power_at(survey, speed + reach);
    return power < least - margin || power > most + margin;
}

void wind_clean(const struct survey *survey, const struct wind_rows *rows, enum row_label *labels)
{
    const struct turbine *turbine = &survey->turbine;
    for (size_t i = 0; i < rows->count; i++) {
        bool no_power = rows->power[i] <= TURBINE_NO_POWER * turbine->rated_power_kw;
        if (turbine_is_impossible(turbine, rows->power[i]))
            labels[i] = LABEL_SENSOR_FAULT;
        else if (no_power && rows->speed[i] >= turbine->stop_speed)
            labels[i] = LABEL_STOP;
        else
            labels[i] = LABEL_NORMAL;
    }
    label_plateaus(survey, rows, labels);
    /* Last, since under a frozen wind speed a stop or a plateau means nothing. */
    label_frozen_wind(turbine, rows, labels);
    for (size_t i = 0; i < rows->count; i++)
        if (labels[i] == LABEL_NORMAL && is_noise(survey, rows->speed[i], rows->power[i]))
            labels[i] = LABEL_NOISE;
}
