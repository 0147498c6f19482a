/* The method of bins (IEC 61400-12-1): straight lines between the means of the bins. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/families/family.h"
#include "models/numeric/statistics.h"

enum {
    MIN_ROWS_IN_BIN = 3, /* the standard's half hour of ten-minute rows */
    MAX_BINS = 100000,
};

enum {
    OPTION_WIDTH
};

static const struct option_row bins_options[] = {
    [OPTION_WIDTH] = {"width", "usual", "bin width; usually 0.5 m/s, or 0.05 of clearness",
                      .choices = "usual", .numbers = 1, .low = 0.001, .high = 10},
    {0},
};

struct bins {
    size_t count;
    const double *x, *y;
};

struct sums {
    double x, y, rows;
};

static bool bins_fit(const struct samples *samples, const struct options *options,
                     struct parameters *learned, size_t *free_parameters, struct error *error)
{
    const struct option_value *chosen = &options->value[OPTION_WIDTH];
    double width = chosen->count ? chosen->numbers[0] : samples->resolution;
    const double *x = samples->inputs.column[0];
    double low, high;
    statistics_range(x, samples->inputs.rows, &low, &high);
    double first = floor(low / width + 0.5), span = floor(high / width + 0.5) - first + 1;
    if (span > MAX_BINS)
        return error_fail(error, ERROR_FAILED, "a width of %g makes too many bins", width);

    struct sums *sums = memory_array((size_t)span, sizeof *sums);
    for (size_t i = 0; i < samples->inputs.rows; i++) {
        struct sums *bin = &sums[(size_t)(floor(x[i] / width + 0.5) - first)];
        *bin = (struct sums){bin->x + x[i], bin->y + samples->target[i], bin->rows + 1};
    }
    size_t kept = 0;
    for (size_t i = 0; i < (size_t)span; i++)
        if (sums[i].rows >= MIN_ROWS_IN_BIN)
            sums[kept++] = sums[i];
    double *mean_x = parameters_add(learned, "x", kept);
    double *mean_y = parameters_add(learned, "y", kept);
    for (size_t i = 0; i < kept; i++) {
        mean_x[i] = sums[i].x / sums[i].rows;
        mean_y[i] = sums[i].y / sums[i].rows;
    }
    free(sums);
    *free_parameters = kept;
    return kept >= 2 ||
           error_fail(error, ERROR_FAILED,
                      "fewer than two bins of width %g hold %d rows; set another width", width,
                      MIN_ROWS_IN_BIN);
}

static void *bins_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    (void)columns;
    const struct parameter *x = parameters_find(parameters, "x", 2, MAX_BINS, error);
    if (!x || !parameters_check_rising(x, error))
        return NULL;
    struct bins bins = {x->count, x->values, parameters_values(parameters, "y", x->count, error)};
    return bins.y ? memory_copy(&bins, sizeof bins) : NULL;
}

static void bins_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct bins *bins = predictor;
    for (size_t i = 0; i < inputs->rows; i++)
        out[i] = statistics_interpolate(bins->x, bins->y, bins->count, inputs->column[0][i]);
}

const struct family family_bins = {
    .name = "bins",
    .summary = "The IEC method of bins",
    .options = bins_options,
    .max_columns = 1,
    .fit = bins_fit,
    .load = bins_load,
    .predict = bins_predict,
};

/* Its points are given, not learned. */
const struct family family_table = {
    .name = "table",
    .summary = "A maker's table of speed and power, given in place of a history",
    .max_columns = 1,
    .load = bins_load,
    .predict = bins_predict,
};
