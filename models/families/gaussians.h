/* What RBF, GRNN and SVR share: round Gaussians on standardised columns, centred by k-means. */
#pragma once

#include "models/families/family.h"

enum {
    MAX_GAUSSIANS = 4000
};

/* Standardised rows, and the centres that they gather round. Both are stored column by column. */
struct layout {
    size_t rows, columns, count;
    double *points, *target;
    double *centres;
    uint32_t *nearest; /* each row's centre */
};

/* Adds the columns' "means" and "deviations". Of very many rows, it takes evenly spaced ones. */
struct layout layout_make(const struct samples *samples, size_t most_centres,
                          struct parameters *learned);

/* The squared distance from a row to each centre. */
void layout_distances(const struct layout *layout, size_t row, double *distances);

/* Whether a row is in one of the stretches that a search for the spread keeps back. */
bool layout_keeps_back(const struct layout *layout, size_t row);

/* Adds the "spread", and the "centres" that are listed, or all of them if `chosen` is NULL. */
void layout_store(const struct layout *layout, const int *chosen, size_t count, double spread,
                  struct parameters *learned);

void layout_free(struct layout *layout);

/* A predictor begins with this. */
struct gaussians {
    size_t count;
    const double *means, *deviations, *centres, *weights;
    double spread;
};

/* Reads what a layout stores, and a weight for each centre. */
bool gaussians_load(struct gaussians *gaussians, const struct parameters *parameters,
                    size_t columns, struct error *error);

/* The squared distance from a row to each centre. */
void gaussians_distances(const struct gaussians *gaussians, const struct matrix *inputs, size_t row,
                         double *distances);

/* The Gaussians' heights at those distances, over the height at the distance `peak`. */
void gaussians_heights(const double *distances, size_t count, double peak, double spread,
                       double *heights);
