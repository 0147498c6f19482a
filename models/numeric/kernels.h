/*
 * The element-wise loops of prediction, in a portable form and in AVX2, chosen at run time.
 * An element's result never depends on its place in the array or on its neighbours.
 */
#pragma once

#include <stddef.h>

struct kernels {
    const char *name;
    /* values[i] = tanh(values[i] + bias) */
    void (*tanh)(double *values, size_t count, double bias);
    /* values[i] = exp(values[i]), for values of at most zero; tiny results stop near 1e-304 */
    void (*exp)(double *values, size_t count);
    /* For angles within a few turns of zero. */
    void (*sincos)(const double *degrees, size_t count, double *sines, double *cosines);
};

extern const struct kernels kernels_portable;

/* NULL where the processor lacks AVX2 or FMA. */
const struct kernels *kernels_avx2(void);

/* The kernels in use: the portable ones until kernels_start(). */
const struct kernels *kernels(void);

/* Picks the fastest kernels and holds OpenBLAS to one thread. Call it before threads start. */
void kernels_start(void);
