#include "models/numeric/kernels.h"

#include <math.h>

#include "models/numeric/blas.h"
#include "models/numeric/statistics.h"

static void portable_layer(const struct layer *layer, size_t rows)
{
    for (size_t unit = 0; unit < layer->to; unit++) {
        double *restrict sums = layer->units[layer->from + unit];
        for (size_t i = 0; i < rows; i++)
            sums[i] = layer->weights[layer->from * layer->to + unit];
        for (size_t j = 0; j < layer->from; j++)
            for (size_t i = 0; i < rows; i++)
                sums[i] += layer->weights[unit * layer->from + j] * layer->units[j][i];
        for (size_t i = 0; layer->has_tanh && i < rows; i++)
            sums[i] = tanh(sums[i]);
    }
}

static void portable_exp(double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = exp(fmax(values[i], -700));
}

static void portable_sincos(const double *degrees, size_t count, double *sines, double *cosines)
{
    for (size_t i = 0; i < count; i++)
        sincos(degrees[i] * (M_PI / 180), &sines[i], &cosines[i]);
}

static void portable_rank(const double marks[KERNEL_MARKS], const double *values, size_t count,
                          double *ranks)
{
    const double step = 1.0 / (KERNEL_MARKS - 1);
    for (size_t i = 0; i < count; i++)
        ranks[i] = 0;
    for (size_t k = 0; k + 1 < KERNEL_MARKS; k++) {
        double from = marks[k], gain = marks[k + 1] > from ? step / (marks[k + 1] - from) : 0;
        for (size_t i = 0; i < count; i++)
            ranks[i] += clamp((values[i] - from) * gain, 0, step);
    }
}

static void portable_find_knots(const double *ranks, size_t rows, int32_t count, bool wraps,
                                struct knots *restrict knots)
{
    int32_t spans = count - !wraps;
    for (size_t i = 0; i < rows; i++) {
        double place = ranks[i] * spans;
        int32_t knot = (int32_t)clamp(place, 0, spans - 1);
        knots->index[0][i] = knot;
        knots->index[1][i] = knot + 1 == count ? 0 : knot + 1;
        knots->weight[1][i] = place - knot;
        knots->weight[0][i] = 1 - (place - knot);
    }
}

static inline double read_line(const double *line, const struct knots *knots, size_t i)
{
    return knots->weight[0][i] * line[knots->index[0][i]] +
           knots->weight[1][i] * line[knots->index[1][i]];
}

static void portable_add_line(const double *table, const struct knots *knots, size_t rows,
                              double *restrict sums)
{
    for (size_t i = 0; i < rows; i++)
        sums[i] += read_line(table, knots, i);
}

static void portable_add_surface(const double *table, int32_t stride, const struct knots *along,
                                 const struct knots *across, size_t rows, double *restrict sums)
{
    for (size_t i = 0; i < rows; i++) {
        const double *near = table + (ptrdiff_t)along->index[0][i] * stride;
        const double *far = table + (ptrdiff_t)along->index[1][i] * stride;
        sums[i] += along->weight[0][i] * read_line(near, across, i) +
                   along->weight[1][i] * read_line(far, across, i);
    }
}

const struct kernels kernels_portable = {
    .name = "portable",
    .layer = portable_layer,
    .exp = portable_exp,
    .sincos = portable_sincos,
    .rank = portable_rank,
    .find_knots = portable_find_knots,
    .add_line = portable_add_line,
    .add_surface = portable_add_surface,
};

static const struct kernels *chosen = &kernels_portable;

const struct kernels *kernels(void)
{
    return chosen;
}

void kernels_start(void)
{
    blas_hold_to_one_thread();
    if (kernels_avx2())
        chosen = kernels_avx2();
}
