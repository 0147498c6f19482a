/*
 * The inner loops of prediction, in a portable form and in AVX2, chosen at run time.
 * An element's result never depends on its place in the array or on its neighbours.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    KERNEL_TILE = 48 /* rows, and a multiple of what any kernel takes at once */
};

/* A dense layer of a network, over one tile. */
struct layer {
    size_t from, to;
    const double *weights; /* each unit's in turn, and then the biases */
    bool has_tanh;
    double (*units)[KERNEL_TILE]; /* its inputs, all finite, and then room for its outputs */
};

struct kernels {
    const char *name;
    /* Sets at least the first `rows` of each output. */
    void (*layer)(const struct layer *layer, size_t rows);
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
