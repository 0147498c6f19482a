/*
 * A few weighted rows that stand for many, so that a search can try thousands of candidates. With
 * one column, each is the mean of a narrow cell, which ranks smooth curves as all of the rows
 * would. With more, they are evenly spaced rows.
 */
#pragma once

#include "models/families/family.h"

struct digest {
    struct matrix inputs;
    double *target;
    double *root_weights; /* a row's error is multiplied by this */
};

/* `cells` applies to one column. */
struct digest digest_make(const struct samples *samples, size_t cells);

/*
 * Weighted least squares on a column-major design of the digest's rows, which it overwrites.
 * Returns the weighted squared error, or NaN.
 */
double digest_solve(const struct digest *digest, double *design, size_t terms,
                    double *coefficients);

void digest_free(struct digest *digest);
