/*
 * A radial basis function network (Bassetto 2018, section 1.2.1.2): the centres are placed without
 * the target, and the weights then follow by least squares.
 */
#include <math.h>

#include "base/memory.h"
#include "models/families/basis.h"
#include "models/numeric/statistics.h"

/* The spreads to search, over the root of the number of columns, which sets a usual distance. */
static const double SPREADS[] = {2, 1, 0.5, 0.25, 0.125};

enum {
    OPTION_UNITS,
    OPTION_SPREAD,
    OPTION_RIDGE
};

static const struct option_row rbf_options[] = {
    [OPTION_UNITS] = {"units", "100", "how many Gaussians there are at most", .numbers = 1,
                      .low = 1, .high = 1000, .whole = true},
    [OPTION_SPREAD] = {"spread", "searched", "their width, in deviations of the inputs",
                       .choices = "searched", .numbers = 1, .low = 0.01, .high = 100},
    [OPTION_RIDGE] = {"ridge", "0.1", "the penalty on their weights", .numbers = 1, .low = 1e-6,
                      .high = 1e6},
    {0},
};

/* Narrows the spread until the error on the rows kept back rises. Overwrites `weights`. */
static double search_spread(const struct layout *layout, double ridge, double *weights)
{
    for (size_t row = 0; row < layout->rows; row++)
        weights[row] = !layout_keeps_back(layout, row);
    double reach = sqrt((double)layout->columns), best = SPREADS[0], least = INFINITY;
    for (size_t i = 0; i < COUNT_OF(SPREADS); i++) {
        struct basis basis = basis_make(layout, SPREADS[i] * reach);
        double sse = basis_solve(&basis, layout->target, weights, ridge) ? 0 : INFINITY;
        for (size_t row = 0; row < layout->rows; row++)
            sse += (1 - weights[row]) * pow(layout->target[row] - basis.fitted[row], 2);
        basis_free(&basis);
        if (sse > least)
            break;
        least = sse;
        best = SPREADS[i];
    }
    return best * reach;
}

static bool rbf_fit(const struct samples *samples, const struct options *options,
                    struct parameters *learned, size_t *free_parameters, struct error *error)
{
    const struct option_value *spread = &options->value[OPTION_SPREAD];
    double ridge = options->value[OPTION_RIDGE].numbers[0];
    struct layout layout =
        layout_make(samples, (size_t)options->value[OPTION_UNITS].numbers[0], learned);
    double *weights = memory_array(layout.rows, sizeof *weights);
    struct basis basis = basis_make(
        &layout, spread->count ? spread->numbers[0] : search_spread(&layout, ridge, weights));
    for (size_t row = 0; row < layout.rows; row++)
        weights[row] = 1;
    bool solved = basis_solve(&basis, layout.target, weights, ridge);
    basis_store(&basis, 0, 1, learned);
    *free_parameters = basis.rank + 1;
    basis_free(&basis);
    free(weights);
    layout_free(&layout);
    return solved || error_fail(error, ERROR_FAILED, "the network has no solution");
}

const struct family family_rbf = {
    .name = "rbf",
    .summary = "A network of Gaussians, with weights by least squares",
    .options = rbf_options,
    .max_columns = MAX_COLUMNS,
    .fit = rbf_fit,
    .load = basis_load,
    .predict = basis_predict,
};
