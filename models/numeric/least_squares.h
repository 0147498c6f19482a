/* Linear least squares by QR, plain or robust. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum loss {
    LOSS_OLS,
    LOSS_HUBER,
    LOSS_BISQUARE
};

/* The names of the losses, in that order. */
#define LOSS_CHOICES "ols|huber|bisquare"

/*
 * Fits `target` on a column-major design of `rows` by `terms`, with rows >= terms. A robust loss is
 * an M-estimate by iteratively reweighted least squares. Returns the sum of squared errors, or NaN.
 */
double least_squares_fit(const double *design, const double *target, size_t rows, size_t terms,
                         enum loss loss, double *coefficients);
