/* A polynomial in one input, by least squares or M-estimation (Brasil 2018, ch. 3). */
#include "models/families/polynomial.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/numeric/least_squares.h"
#include "models/numeric/statistics.h"

enum {
    OPTION_DEGREE,
    OPTION_LOSS
};

static const struct option_row polynomial_options[] = {
    [OPTION_DEGREE] = {"degree", "usual", "the highest power; usually 8 for wind and 4 for solar",
                       .choices = "usual", .numbers = 1, .low = 1, .high = POLYNOMIAL_MAX_DEGREE,
                       .whole = true},
    [OPTION_LOSS] = {"loss", "ols", "least squares, or a robust loss", .choices = LOSS_CHOICES},
    {0},
};

/* The coefficients are of (x - centre) * gain; the constant comes first. */
struct polynomial {
    double centre, gain;
    size_t terms;
    const double *coefficients;
};

double *polynomial_design(const struct samples *samples, size_t terms, bool centred,
                          struct parameters *learned)
{
    size_t rows = samples->inputs.rows;
    const double *x = samples->inputs.column[0];
    double low, high;
    statistics_range(x, rows, &low, &high);
    double centre = centred ? (low + high) / 2 : 0, reach = fmax(high - centre, centre - low);
    double gain = reach > 0 ? 1 / reach : 1, *scaling = parameters_add(learned, "scaling", 2);
    scaling[0] = centre;
    scaling[1] = gain;

    double *design = memory_array(rows * (terms + 1), sizeof *design);
    for (size_t i = 0; i < rows; i++)
        design[i] = 1;
    for (size_t term = 1; term < terms; term++)
        for (size_t i = 0; i < rows; i++)
            design[term * rows + i] = design[(term - 1) * rows + i] * ((x[i] - centre) * gain);
    memcpy(design + terms * rows, samples->target, rows * sizeof *design);
    return design;
}

size_t polynomial_list_terms(const double *coefficients, size_t terms, struct parameters *learned)
{
    size_t count = 0;
    for (size_t term = 0; term < terms; term++)
        count += coefficients[term] != 0;
    double *powers = parameters_add(learned, "terms", count);
    for (size_t term = 0; term < terms; term++)
        if (coefficients[term] != 0)
            *powers++ = (double)term;
    return count;
}

static bool polynomial_fit(const struct samples *samples, const struct options *options,
                           struct parameters *learned, size_t *free_parameters, struct error *error)
{
    const struct option_value *degree = &options->value[OPTION_DEGREE];
    size_t rows = samples->inputs.rows;
    size_t terms = 1 + (degree->count ? (size_t)degree->numbers[0] : samples->usual_degree);
    if (!family_check_rows(samples, terms, error))
        return false;
    double *design = polynomial_design(samples, terms, true, learned);
    double sse = least_squares_fit(design, samples->target, rows, terms,
                                   (enum loss)options->value[OPTION_LOSS].choice,
                                   parameters_add(learned, "coefficients", terms));
    free(design);
    *free_parameters = terms;
    return isfinite(sse) || error_fail(error, ERROR_FAILED, "the polynomial has no solution");
}

static void *polynomial_load(const struct parameters *parameters, size_t columns,
                             struct error *error)
{
    (void)columns;
    const double *scaling = parameters_values(parameters, "scaling", 2, error);
    const struct parameter *terms =
        scaling ? parameters_find(parameters, "coefficients", 1, POLYNOMIAL_MAX_DEGREE + 1, error)
                : NULL;
    if (!terms)
        return NULL;
    struct polynomial polynomial = {scaling[0], scaling[1], terms->count, terms->values};
    return memory_copy(&polynomial, sizeof polynomial);
}

void *polynomial_load_sparse(const struct parameters *parameters, size_t columns,
                             struct error *error)
{
    struct polynomial *polynomial = polynomial_load(parameters, columns, error);
    size_t kept = 0;
    for (size_t term = 0; polynomial && term < polynomial->terms; term++)
        kept += polynomial->coefficients[term] != 0;
    if (polynomial && parameters_values(parameters, "terms", kept, error))
        return polynomial;
    free(polynomial);
    return NULL;
}

void polynomial_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct polynomial polynomial = *(const struct polynomial *)predictor;
    const double *x = inputs->column[0];
    for (size_t i = 0; i < inputs->rows; i++)
        out[i] = 0;
    for (size_t term = polynomial.terms; term-- > 0;) {
        double coefficient = polynomial.coefficients[term];
        for (size_t i = 0; i < inputs->rows; i++)
            out[i] = out[i] * ((x[i] - polynomial.centre) * polynomial.gain) + coefficient;
    }
}

const struct family family_polynomial = {
    .name = "polynomial",
    .summary = "A polynomial, by least squares or a robust loss",
    .options = polynomial_options,
    .max_columns = 1,
    .fit = polynomial_fit,
    .load = polynomial_load,
    .predict = polynomial_predict,
};
