#include "models/numeric/kernels.h"

#include <cblas.h>
#include <math.h>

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

const struct kernels kernels_portable = {
    .name = "portable",
    .layer = portable_layer,
    .exp = portable_exp,
    .sincos = portable_sincos,
};

static const struct kernels *chosen = &kernels_portable;

const struct kernels *kernels(void)
{
    return chosen;
}

/* OpenBLAS starts a thread for each core as it loads, and they spin for a tenth of a second. */
extern int blas_thread_shutdown_(void) __attribute__((weak));

void kernels_start(void)
{
    openblas_set_num_threads(1);
    if (blas_thread_shutdown_)
        blas_thread_shutdown_();
    if (kernels_avx2())
        chosen = kernels_avx2();
}
