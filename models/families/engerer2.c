/* Engerer's second model (2015), with Bright and Engerer's coefficients (2019) for each period. */
#include <math.h>

#include "models/families/formula.h"
#include "models/numeric/statistics.h"

enum {
    CLEARNESS,
    COS_ZENITH,
    SOLAR_TIME,
    DAY_OF_YEAR,
    PERIOD,
    COLUMNS,
    SETS = 6 /* from a minute to an hour */
};

struct set {
    double period, floor, constant, clearness, solar_time, zenith, shortfall, enhancement;
};

/* The clear sky of Threlkeld and Jordan, to which the coefficients were fitted. */
static double clear_sky_clearness(double cos_zenith, double day)
{
    const double turn = 2 * M_PI / 365;
    double season = sin(turn * (day - 100));
    double beam =
        (1160 + 75 * sin(turn * (day - 275))) * exp(-(0.174 + 0.035 * season) / cos_zenith);
    double above_air = 1366.1 * (1.00011 + 0.034221 * cos(turn * day) + 0.00128 * sin(turn * day));
    return beam * (cos_zenith + 0.095 + 0.04 * season) / (above_air * cos_zenith);
}

static void *engerer2_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    return formula_load(parameters, SETS * sizeof(struct set) / sizeof(double), columns, COLUMNS,
                        error);
}

/* Of sets in rising order, the one whose period is nearest by ratio. */
static const struct set *nearest_set(const struct set *sets, double period)
{
    size_t i = 0;
    while (i + 1 < SETS && period * period > sets[i].period * sets[i + 1].period)
        i++;
    return &sets[i];
}

static void engerer2_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const double *const *column = inputs->column;
    for (size_t i = 0; i < inputs->rows; i++) {
        const struct set *set = nearest_set(predictor, column[PERIOD][i]);
        double clearness = column[CLEARNESS][i], cos_zenith = clamp(column[COS_ZENITH][i], 1e-3, 1);
        double clear = clear_sky_clearness(cos_zenith, column[DAY_OF_YEAR][i]);
        double odds =
            set->constant + set->clearness * clearness + set->solar_time * column[SOLAR_TIME][i] +
            set->zenith * acos(cos_zenith) * (180 / M_PI) + set->shortfall * (clear - clearness);
        out[i] = set->floor + (1 - set->floor) / (1 + exp(odds)) +
                 set->enhancement * (clearness > clear ? 1 - clear / clearness : 0);
    }
}

const struct family family_engerer2 = {
    .name = "engerer2",
    .summary = "Engerer's published formula",
    .max_columns = COLUMNS,
    .load = engerer2_load,
    .predict = engerer2_predict,
};
