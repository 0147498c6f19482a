/*
 * Ridge regression on a layout's Gaussians, for RBF and SVR. The Gaussians are made orthonormal
 * first (Nyström's method), so that the ridge is the usual penalty of a kernel machine.
 */
#pragma once

#include "models/families/gaussians.h"

struct basis {
    const struct layout *layout;
    double spread;
    size_t rank;          /* how many centres are kept; the others add nothing to them */
    int *kept;            /* their numbers */
    double *factor;       /* the Cholesky factor of their heights at each other */
    double *features;     /* for each row: `rank` of them, and then a one for the constant */
    double *coefficients; /* of the features */
    double *fitted;       /* by row */
};

struct basis basis_make(const struct layout *layout, double spread);

/* Sets the coefficients and the fitted values. A row's squared error counts by its weight. */
bool basis_solve(struct basis *basis, const double *target, const double *weights, double ridge);

/* Stores the solution, as `offset` + `scale` × itself. */
void basis_store(const struct basis *basis, double offset, double scale,
                 struct parameters *learned);

void basis_free(struct basis *basis);

/* For what basis_store() stored. */
void *basis_load(const struct parameters *parameters, size_t columns, struct error *error);
void basis_predict(const void *predictor, const struct matrix *inputs, double *out);
