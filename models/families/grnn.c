/*
 * A general regression neural network (Specht 1991; Bassetto 2018, section 1.2.1.3): the mean of
 * the targets, weighted by nearness. Past a number of rows, a pattern stands for a cluster of them.
 */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/families/gaussians.h"
#include "models/numeric/blas.h"
#include "models/numeric/search.h"

enum {
    MOST_PROBES = 600 /* rows kept back that the search for the spread predicts */
};

static const double NARROWEST = 0.02, WIDEST = 3;

enum {
    OPTION_SPREAD,
    OPTION_PATTERNS
};

static const struct option_row grnn_options[] = {
    [OPTION_SPREAD] = {"spread", "searched", "the reach of a pattern, in deviations of the inputs",
                       .choices = "searched", .numbers = 1, .low = 0.001, .high = 100},
    [OPTION_PATTERNS] = {"patterns", "1000", "with more rows than this, they are clustered",
                         .numbers = 1, .low = 1, .high = MAX_GAUSSIANS, .whole = true},
    {0},
};

/* A pattern's weight is the sum of its rows' targets. */
struct grnn {
    struct gaussians gaussians;
    const double *counts;
};

struct probes {
    size_t count, patterns;
    double *sums, *counts; /* by pattern, of the rows that are not kept back */
    double *distances;     /* from each probe to each pattern */
    double target[MOST_PROBES];
};

/* Heights are relative to the nearest pattern's, so that they cannot all vanish. */
static double blend(const double *distances, size_t count, double spread, const double *sums,
                    const double *counts)
{
    _Alignas(64) double heights[MAX_GAUSSIANS];
    double nearest = INFINITY;
    for (size_t k = 0; k < count; k++)
        nearest = distances[k] < nearest ? distances[k] : nearest;
    gaussians_heights(distances, count, nearest, spread, heights);
    return blas()->ddot((int)count, heights, 1, sums, 1) /
           blas()->ddot((int)count, heights, 1, counts, 1);
}

static double probe_error(const double *log_spread, void *context)
{
    const struct probes *probes = context;
    double sse = 0;
    for (size_t i = 0; i < probes->count; i++)
        sse += pow(probes->target[i] - blend(probes->distances + i * probes->patterns,
                                             probes->patterns, exp(*log_spread), probes->sums,
                                             probes->counts),
                   2);
    return sse;
}

static double search_spread(const struct layout *layout)
{
    size_t patterns = layout->count, kept_back = 0;
    double *space = memory_array(patterns * (2 + MOST_PROBES), sizeof *space);
    struct probes probes = {0, patterns, space, space + patterns, space + 2 * patterns};
    for (size_t row = 0; row < layout->rows; row++) {
        bool is_used = !layout_keeps_back(layout, row);
        probes.sums[layout->nearest[row]] += is_used * layout->target[row];
        probes.counts[layout->nearest[row]] += is_used;
        kept_back += !is_used;
    }
    for (size_t row = 0, seen = 0; row < layout->rows; row++) {
        if (!layout_keeps_back(layout, row) || seen++ % (kept_back / MOST_PROBES + 1))
            continue;
        double *distances = probes.distances + probes.count * patterns;
        layout_distances(layout, row, distances);
        for (size_t k = 0; k < patterns; k++)
            distances[k] = probes.counts[k] > 0 ? distances[k] : INFINITY;
        probes.target[probes.count++] = layout->target[row];
    }
    double best;
    search_line(&(struct search){1, {log(NARROWEST)}, {log(WIDEST)}, probe_error, &probes}, &best);
    free(space);
    return exp(best);
}

static bool grnn_fit(const struct samples *samples, const struct options *options,
                     struct parameters *learned, size_t *free_parameters, struct error *error)
{
    (void)error;
    const struct option_value *spread = &options->value[OPTION_SPREAD];
    struct layout layout =
        layout_make(samples, (size_t)options->value[OPTION_PATTERNS].numbers[0], learned);
    layout_store(&layout, NULL, layout.count,
                 spread->count ? spread->numbers[0] : search_spread(&layout), learned);
    double *sums = parameters_add(learned, "weights", layout.count);
    double *counts = parameters_add(learned, "counts", layout.count);
    for (size_t row = 0; row < layout.rows; row++) {
        sums[layout.nearest[row]] += layout.target[row];
        counts[layout.nearest[row]]++;
    }
    *free_parameters = layout.count;
    layout_free(&layout);
    return true;
}

static void *grnn_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    struct grnn grnn;
    if (!gaussians_load(&grnn.gaussians, parameters, columns, error))
        return NULL;
    grnn.counts = parameters_positive(parameters, "counts", grnn.gaussians.count, error);
    return grnn.counts ? memory_copy(&grnn, sizeof grnn) : NULL;
}

static void grnn_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct grnn *grnn = predictor;
    const struct gaussians *gaussians = &grnn->gaussians;
    double distances[MAX_GAUSSIANS];
    for (size_t row = 0; row < inputs->rows; row++) {
        gaussians_distances(gaussians, inputs, row, distances);
        out[row] =
            blend(distances, gaussians->count, gaussians->spread, gaussians->weights, grnn->counts);
    }
}

const struct family family_grnn = {
    .name = "grnn",
    .summary = "The mean of nearby rows, weighted by a Gaussian",
    .options = grnn_options,
    .max_columns = MAX_COLUMNS,
    .fit = grnn_fit,
    .load = grnn_load,
    .predict = grnn_predict,
};
