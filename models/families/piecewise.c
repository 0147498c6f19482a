/* Polynomials that meet at given breaks: the shape of most published correlations. */
#include "base/memory.h"
#include "models/families/family.h"

enum {
    MAX_BREAKS = 64,
    MAX_COEFFICIENTS = 1024
};

/*
 * A piece holds up to and including its break. Each has `terms` coefficients, the constant
 * first.
 */
struct piecewise {
    size_t pieces, terms;
    const double *breaks, *coefficients;
};

static void *piecewise_load(const struct parameters *parameters, size_t columns,
                            struct error *error)
{
    (void)columns;
    const struct parameter *breaks = parameters_find(parameters, "breaks", 0, MAX_BREAKS, error);
    if (!breaks || !parameters_check_rising(breaks, error))
        return NULL;
    size_t pieces = breaks->count + 1;
    const struct parameter *all =
        parameters_find(parameters, "coefficients", pieces, MAX_COEFFICIENTS, error);
    if (!all)
        return NULL;
    if (all->count % pieces) {
        error_set(error, ERROR_FAILED, "each piece needs the same number of coefficients");
        return NULL;
    }
    struct piecewise piecewise = {pieces, all->count / pieces, breaks->values, all->values};
    return memory_copy(&piecewise, sizeof piecewise);
}

static void piecewise_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct piecewise *piecewise = predictor;
    for (size_t i = 0; i < inputs->rows; i++) {
        double x = inputs->column[0][i];
        size_t piece = 0;
        while (piece + 1 < piecewise->pieces && x > piecewise->breaks[piece])
            piece++;
        out[i] = 0;
        for (size_t term = piecewise->terms; term-- > 0;)
            out[i] = out[i] * x + piecewise->coefficients[piece * piecewise->terms + term];
    }
}

const struct family family_piecewise = {
    .name = "piecewise",
    .summary = "A published piecewise polynomial",
    .max_columns = 1,
    .load = piecewise_load,
    .predict = piecewise_predict,
};
