/*
 * Support vector regression with a Gaussian kernel (Bassetto 2018, section 2.2.2), on a fixed
 * number of centres. It minimises half the squared weights plus c times the errors beyond epsilon.
 */
#include <math.h>

#include "base/memory.h"
#include "models/families/basis.h"
#include "models/numeric/blas.h"
#include "models/numeric/statistics.h"

enum {
    MAX_ROUNDS = 100
};

static const double ROUNDED_CORNER = 1e-3; /* of the loss, as a share of the target's range */
static const double CONVERGED = 5e-4;      /* relative fall in the cost */

enum {
    OPTION_C,
    OPTION_GAMMA,
    OPTION_EPSILON,
    OPTION_VECTORS
};

static const struct option_row svr_options[] = {
    [OPTION_C] = {"c", "1", "what an error costs", .numbers = 1, .low = 1e-3, .high = 1e5},
    [OPTION_GAMMA] = {"gamma", "scale",
                      "of the kernel, on standardised inputs; one over their count",
                      .choices = "scale", .numbers = 1, .low = 1e-4, .high = 1e4},
    [OPTION_EPSILON] = {"epsilon", "0.02", "errors under this share of the target's range are free",
                        .numbers = 1, .low = 0, .high = 0.5},
    [OPTION_VECTORS] = {"vectors", "200", "how many centres there are at most", .numbers = 1,
                        .low = 1, .high = 1000, .whole = true},
    {0},
};

/*
 * The loss is (|r - epsilon| + |r + epsilon|) / 2 - epsilon. Each round puts a parabola over each
 * of those two corners, touching at the present error, so that least squares lowers the cost.
 */
static bool minimise(struct basis *basis, const double *target, double c, double epsilon)
{
    size_t rows = basis->layout->rows;
    double *weights = memory_array(2 * rows, sizeof *weights), *aims = weights + rows;
    double before = INFINITY;
    bool solved = true;
    for (int round = 0; solved && round < MAX_ROUNDS; round++) {
        double cost =
            blas()->ddot((int)basis->rank, basis->coefficients, 1, basis->coefficients, 1) / 2;
        for (size_t i = 0; i < rows; i++) {
            double miss = target[i] - basis->fitted[i];
            double upper = 1 / fmax(fabs(miss - epsilon), ROUNDED_CORNER);
            double lower = 1 / fmax(fabs(miss + epsilon), ROUNDED_CORNER);
            weights[i] = upper + lower;
            aims[i] = target[i] - epsilon * (upper - lower) / weights[i];
            cost += c * fmax(fabs(miss) - epsilon, 0);
        }
        if (round > 1 && cost >= before * (1 - CONVERGED))
            break;
        before = cost;
        solved = basis_solve(basis, aims, weights, 2 / c);
    }
    free(weights);
    return solved;
}

static bool svr_fit(const struct samples *samples, const struct options *options,
                    struct parameters *learned, size_t *free_parameters, struct error *error)
{
    const struct option_value *value = options->value, *given = &value[OPTION_GAMMA];
    struct layout layout = layout_make(samples, (size_t)value[OPTION_VECTORS].numbers[0], learned);
    double low, high, mean = statistics_mean(layout.target, layout.rows);
    statistics_range(layout.target, layout.rows, &low, &high);
    double range = high > low ? high - low : 1;
    for (size_t i = 0; i < layout.rows; i++)
        layout.target[i] = (layout.target[i] - mean) / range;
    double gamma = given->count ? given->numbers[0] : 1 / (double)layout.columns;
    struct basis basis = basis_make(&layout, sqrt(0.5 / gamma));
    bool solved = minimise(&basis, layout.target, value[OPTION_C].numbers[0],
                           value[OPTION_EPSILON].numbers[0]);
    basis_store(&basis, mean, range, learned);
    *free_parameters = basis.rank + 1;
    basis_free(&basis);
    layout_free(&layout);
    return solved || error_fail(error, ERROR_FAILED, "the machine has no solution");
}

const struct family family_svr = {
    .name = "svr",
    .summary = "Support vector regression with a Gaussian kernel",
    .options = svr_options,
    .max_columns = MAX_COLUMNS,
    .fit = svr_fit,
    .load = basis_load,
    .predict = basis_predict,
};
