/* Maxwell's DISC (1987): a clear sky's beam, less a loss that depends on clearness and air mass. */
#include <math.h>

#include "models/families/formula.h"
#include "models/numeric/statistics.h"

enum {
    CLEARNESS,
    EXTRATERRESTRIAL,
    GLOBAL,
    COS_ZENITH,
    PRESSURE, /* optional */
    COLUMNS,
};

/* A quartic in air mass; then cubics for a, b and c under a cloudy sky, and under a clearer one. */
enum {
    CLEAR_TERMS = 5,
    TERMS = 4,
    SKY_TERMS = 3 * TERMS
};

static const double CLOUDY = 0.6, MOST_AIR_MASS = 12, SEA_LEVEL_HPA = 1013.25;

/* Kasten (1966), as Maxwell used it. */
static double air_mass(double cos_zenith)
{
    double zenith = acos(cos_zenith) * (180 / M_PI);
    return 1 / (cos_zenith + 0.15 * pow(93.885 - zenith, -1.253));
}

static void *disc_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    return formula_load(parameters, CLEAR_TERMS + 2 * SKY_TERMS, columns, PRESSURE, error);
}

static void disc_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const double *clear = predictor, *const *column = inputs->column;
    for (size_t i = 0; i < inputs->rows; i++) {
        double depth = inputs->columns > PRESSURE ? column[PRESSURE][i] / SEA_LEVEL_HPA : 1;
        double mass = fmin(air_mass(clamp(column[COS_ZENITH][i], 0, 1)) * depth, MOST_AIR_MASS);
        double clearness = column[CLEARNESS][i];
        const double *a = clear + CLEAR_TERMS + (clearness > CLOUDY ? SKY_TERMS : 0);
        const double *b = a + TERMS, *c = b + TERMS;
        double loss = formula_polynomial(a, TERMS, clearness) +
                      formula_polynomial(b, TERMS, clearness) *
                          exp(formula_polynomial(c, TERMS, clearness) * mass);
        out[i] = formula_fraction(formula_polynomial(clear, CLEAR_TERMS, mass) - loss,
                                  column[EXTRATERRESTRIAL][i], column[GLOBAL][i]);
    }
}

const struct family family_disc = {
    .name = "disc",
    .summary = "Maxwell's published formula",
    .max_columns = COLUMNS,
    .load = disc_load,
    .predict = disc_predict,
};
