/* Louche and others (1991): the beam's transmittance as a polynomial in the clearness index. */
#include "models/families/formula.h"

enum {
    CLEARNESS,
    EXTRATERRESTRIAL,
    GLOBAL,
    COLUMNS,
    TERMS = 6
};

static void *louche_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    return formula_load(parameters, TERMS, columns, COLUMNS, error);
}

static void louche_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const double *const *column = inputs->column;
    for (size_t i = 0; i < inputs->rows; i++)
        out[i] = formula_fraction(formula_polynomial(predictor, TERMS, column[CLEARNESS][i]),
                                  column[EXTRATERRESTRIAL][i], column[GLOBAL][i]);
}

const struct family family_louche = {
    .name = "louche",
    .summary = "The published formula of Louche and others",
    .max_columns = COLUMNS,
    .load = louche_load,
    .predict = louche_predict,
};
