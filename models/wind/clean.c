#include "models/wind/clean.h"

#include "base/memory.h"
#include "models/wind/spells.h"

static const double NOISE_MARGIN = 0.05; /* of rated power */

/* Deviations along the speed axis. One normal row in 16,000 lies further out. */
static const double NOISE_REACH = 4;

static bool survey_normal_rows(struct survey *survey, const struct wind_rows *rows,
                               const enum row_label *labels, const struct nameplate *nameplate,
                               struct error *error)
{
    double *speed = memory_array(2 * rows->count, sizeof *speed), *power = speed + rows->count;
    struct wind_rows normal = {0, speed, power};
    for (size_t i = 0; i < rows->count; i++) {
        speed[normal.count] = rows->speed[i];
        power[normal.count] = rows->power[i];
        normal.count += labels[i] == LABEL_NORMAL;
    }
    bool surveyed = survey_make(survey, &normal, nameplate, error);
    free(speed);
    return surveyed;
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

static enum row_label label_row(const struct survey *survey, double speed, double power)
{
    const struct turbine *turbine = &survey->turbine;
    if (turbine_is_impossible(turbine, power))
        return LABEL_SENSOR_FAULT;
    if (power <= turbine_no_power(turbine) && speed >= turbine->stop_speed)
        return LABEL_STOP;
    return is_noise(survey, speed, power) ? LABEL_NOISE : LABEL_NORMAL;
}

bool wind_clean(const struct wind_rows *rows, const struct nameplate *nameplate,
                struct turbine *turbine, enum row_label *labels, struct error *error)
{
    for (size_t i = 0; i < rows->count; i++)
        labels[i] = LABEL_NORMAL;
    spells_label_frozen_wind(rows, labels);
    /* The first survey only gives the turbine's size, by which a plateau is told. */
    struct survey survey;
    if (!survey_normal_rows(&survey, rows, labels, nameplate, error))
        return false;
    spells_label_plateaus(rows, survey.turbine.rated_power_kw, labels);
    if (!survey_normal_rows(&survey, rows, labels, nameplate, error))
        return false;
    for (size_t i = 0; i < rows->count; i++)
        if (labels[i] == LABEL_NORMAL)
            labels[i] = label_row(&survey, rows->speed[i], rows->power[i]);
    *turbine = survey.turbine;
    return true;
}
