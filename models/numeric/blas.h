/*
 * OpenBLAS, loaded when it is first called for. A daemon that only scores seldom needs it, and it
 * would add a quarter to its memory. Matrices are stored by column; of a symmetric one, only the
 * lower half is read.
 */
#pragma once

#include <cblas.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

#define BLAS_FUNCTIONS(X)                                                                          \
    X(daxpy) X(ddot) X(dgemm) X(dgemv) X(dnrm2) X(dscal) X(dsyrk) X(dtrsm) X(dtrsv)
#define BLAS_MEMBER(name) __typeof__(cblas_##name) *(name);

struct blas {
    BLAS_FUNCTIONS(BLAS_MEMBER)
};

/* Loads it, and fails if it is not installed. The daemon asks before any work that needs it. */
bool blas_check(struct error *error);

/* Any thread. It ends the program if the library cannot be loaded. */
const struct blas *blas(void);

/* Solvane runs its own threads. Call it before any starts. */
void blas_hold_to_one_thread(void);

/* LAPACK's routines. Each overwrites its matrix, and a solver leaves its answer in `vector`. */

/* Cholesky's factor. This and the next two fail unless the matrix is positive definite. */
bool blas_factor(double *matrix, size_t size);
bool blas_solve(double *matrix, size_t size, size_t stride, double *vector);

/* Each column of `band` holds the diagonal's number and the `below` under it. */
bool blas_solve_band(double *band, size_t size, size_t below, double *vector);

/* The factor of a semidefinite matrix. Returns its rank, and sets the `order` of its columns. */
size_t blas_factor_pivoted(double *matrix, size_t size, double tolerance, int *order);

/* The R of a QR factorisation, in the upper triangle. */
void blas_triangulate(double *matrix, size_t rows, size_t columns);

/* The shortest solution by least squares. Fails if a number is not finite. */
bool blas_least_squares(double *matrix, size_t rows, size_t columns, double tolerance,
                        double *vector);
