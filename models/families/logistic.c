/* The logistic curves of four and five parameters (Maya and Barreto, section 3.4). */
#include <cminpack.h>
#include <math.h>

#include "base/memory.h"
#include "models/families/digest.h"
#include "models/numeric/search.h"
#include "models/numeric/statistics.h"

enum {
    EVOLVED_CELLS = 48,
    POLISHED_CELLS = 2048,
};

/* The coefficients. Those that must be positive are kept as logarithms, so any value is sound. */
enum {
    START,
    END,
    MIDDLE, /* a logarithm in the curve of five */
    LOG_STEEPNESS,
    LOG_SKEW,
    MAX_COEFFICIENTS
};

static const double POLISH_TOLERANCE = 1e-10;

struct logistic {
    size_t count;
    const double *coefficients;
};

struct problem {
    size_t count;
    struct digest digest;
    double *residuals;
};

/* The paper's a(1 + m e^(-x/t)) / (1 + n e^(-x/t)), with parameters of like size. */
static void predict_four(const double *c, const double *x, size_t rows, double *out)
{
    double steepness = exp(c[LOG_STEEPNESS]);
    for (size_t i = 0; i < rows; i++)
        out[i] = c[START] + (c[END] - c[START]) / (1 + exp(steepness * (c[MIDDLE] - x[i])));
}

static void predict_five(const double *c, const double *x, size_t rows, double *out)
{
    double steepness = exp(c[LOG_STEEPNESS]), skew = exp(c[LOG_SKEW]);
    for (size_t i = 0; i < rows; i++) {
        double ratio = x[i] > 0 ? exp(steepness * (log(x[i]) - c[MIDDLE])) : 0;
        out[i] = c[END] + (c[START] - c[END]) * exp(-skew * log1p(ratio));
    }
}

static void logistic_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct logistic *logistic = predictor;
    (logistic->count == MAX_COEFFICIENTS ? predict_five : predict_four)(
        logistic->coefficients, inputs->column[0], inputs->rows, out);
}

/* In the form that MINPACK calls. */
static int find_residuals(void *context, int rows, int count, const double *coefficients,
                          double *residuals, int purpose)
{
    (void)purpose;
    const struct digest *digest = &((const struct problem *)context)->digest;
    logistic_predict(&(struct logistic){(size_t)count, coefficients}, &digest->inputs, residuals);
    for (int i = 0; i < rows; i++)
        residuals[i] = (residuals[i] - digest->target[i]) * digest->root_weights[i];
    return 0;
}

static double squared_error(const double *coefficients, void *context)
{
    struct problem *problem = context;
    size_t rows = problem->digest.inputs.rows;
    find_residuals(problem, (int)rows, (int)problem->count, coefficients, problem->residuals, 0);
    double sum = 0;
    for (size_t i = 0; i < rows; i++)
        sum += problem->residuals[i] * problem->residuals[i];
    return sum;
}

/* The box holds rising and falling curves, which may level off well past the rows. */
static void evolve(struct problem *problem, uint64_t seed, double *coefficients)
{
    const struct digest *digest = &problem->digest;
    double least, most, first, last;
    statistics_range(digest->target, digest->inputs.rows, &least, &most);
    statistics_range(digest->inputs.column[0], digest->inputs.rows, &first, &last);
    double height = most - least, width = last - first;
    bool is_five = problem->count == MAX_COEFFICIENTS;
    struct search search = {
        .dimensions = problem->count,
        .low = {least - height / 2, least - height / 2, is_five ? log(width / 10) : first,
                is_five ? 0 : log(1 / width), log(0.1)},
        .high = {most + height / 2, most + height,
                 is_five ? log(4 * fmax(last, width)) : last + width,
                 is_five ? log(30) : log(100 / width), log(100)},
        .cost = squared_error,
        .context = problem,
    };
    search_evolution(&search, &(struct random){seed}, coefficients);
}

static void polish(struct problem *problem, double *coefficients)
{
    int rows = (int)problem->digest.inputs.rows, count = (int)problem->count;
    int pivots[MAX_COEFFICIENTS], room = rows * count + 5 * count + rows;
    double *space = memory_array((size_t)room, sizeof *space);
    lmdif1(find_residuals, problem, rows, count, coefficients, problem->residuals, POLISH_TOLERANCE,
           pivots, space, room);
    free(space);
}

static bool fit_count(const struct samples *samples, size_t count, struct parameters *learned,
                      size_t *free_parameters, struct error *error)
{
    *free_parameters = count;
    if (!family_check_rows(samples, count, error))
        return false;
    double *coefficients = parameters_add(learned, "coefficients", count);
    double residuals[POLISHED_CELLS];
    struct problem coarse = {count, digest_make(samples, EVOLVED_CELLS), residuals};
    struct problem fine = {count, digest_make(samples, POLISHED_CELLS), residuals};
    bool varies = coarse.digest.inputs.rows >= count;
    if (varies) {
        evolve(&coarse, samples->seed, coefficients);
        polish(&fine, coefficients);
    }
    digest_free(&coarse.digest);
    digest_free(&fine.digest);
    return varies || error_fail(error, ERROR_FAILED, "the input has too few distinct values");
}

static void *load_count(const struct parameters *parameters, size_t count, struct error *error)
{
    struct logistic logistic = {count, parameters_values(parameters, "coefficients", count, error)};
    return logistic.coefficients ? memory_copy(&logistic, sizeof logistic) : NULL;
}

static bool fit_four(const struct samples *samples, const struct options *options,
                     struct parameters *learned, size_t *free_parameters, struct error *error)
{
    (void)options;
    return fit_count(samples, 4, learned, free_parameters, error);
}

static bool fit_five(const struct samples *samples, const struct options *options,
                     struct parameters *learned, size_t *free_parameters, struct error *error)
{
    (void)options;
    return fit_count(samples, 5, learned, free_parameters, error);
}

static void *load_four(const struct parameters *parameters, size_t columns, struct error *error)
{
    (void)columns;
    return load_count(parameters, 4, error);
}

static void *load_five(const struct parameters *parameters, size_t columns, struct error *error)
{
    (void)columns;
    return load_count(parameters, 5, error);
}

const struct family family_logistic4 = {
    .name = "logistic4",
    .summary = "A symmetric S-curve, by differential evolution",
    .max_columns = 1,
    .fit = fit_four,
    .load = load_four,
    .predict = logistic_predict,
};

const struct family family_logistic5 = {
    .name = "logistic5",
    .summary = "A skewed S-curve, by differential evolution",
    .max_columns = 1,
    .fit = fit_five,
    .load = load_five,
    .predict = logistic_predict,
};
