/*
 * The inner loops of prediction, in a portable form and in AVX2, chosen at run time.
 * An element's result never depends on its place in the array or on its neighbours.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    /* Rows of a network, and of a table. Each is a multiple of what any kernel takes at once. */
    KERNEL_TILE = 48,
    KNOTS_TILE = 64,
    KERNEL_MARKS = 9,
};

/* A dense layer of a network, over one tile. */
struct layer {
    size_t from, to;
    const double *weights; /* each unit's in turn, and then the biases */
    bool has_tanh;
    double (*units)[KERNEL_TILE]; /* its inputs, all finite, and then room for its outputs */
};

/* The knots on either side of each row along one axis of a table, and how near it is to each. */
struct knots {
    int32_t index[2][KNOTS_TILE];
    double weight[2][KNOTS_TILE];
};

struct kernels {
    const char *name;
    /* Sets at least the first `rows` of each output. */
    void (*layer)(const struct layer *layer, size_t rows);
    /* values[i] = exp(values[i]), for values of at most zero; tiny results stop near 1e-304 */
    void (*exp)(double *values, size_t count);
    /* For angles within a few turns of zero. */
    void (*sincos)(const double *degrees, size_t count, double *sines, double *cosines);

    /* Where each value lies among marks that do not fall, from 0 to 1. */
    void (*rank)(const double marks[KERNEL_MARKS], const double *values, size_t count,
                 double *ranks);
    /* For up to a tile of ranks, along `count` even knots. The last may wrap to the first. */
    void (*find_knots)(const double *ranks, size_t rows, int32_t count, bool wraps,
                       struct knots *knots);
    /* Each reads a table between those knots, and adds to `sums`, which is a whole tile. */
    void (*add_line)(const double *table, const struct knots *knots, size_t rows, double *sums);
    void (*add_surface)(const double *table, int32_t stride, const struct knots *along,
                        const struct knots *across, size_t rows, double *sums);
};

extern const struct kernels kernels_portable;

/* NULL where the processor lacks AVX2 or FMA. */
const struct kernels *kernels_avx2(void);

/* The kernels in use: the portable ones until kernels_start(). */
const struct kernels *kernels(void);

/* Picks the fastest kernels and holds OpenBLAS to one thread. Call it before threads start. */
void kernels_start(void);
