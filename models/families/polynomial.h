/* What the polynomial families share. They differ only in how they choose the coefficients. */
#pragma once

#include "models/families/family.h"

enum {
    POLYNOMIAL_MAX_DEGREE = 15
};

/*
 * Adds the input's "scaling", to -1..1 if `centred` and otherwise about zero. Returns the powers
 * from 0 up as `terms` columns, and the target as one more. Release them with free().
 */
double *polynomial_design(const struct samples *samples, size_t terms, bool centred,
                          struct parameters *learned);

/* Adds "terms", the powers whose coefficient is not zero, and returns how many there are. */
size_t polynomial_list_terms(const double *coefficients, size_t terms, struct parameters *learned);

/* Also checks that "terms" agrees with the coefficients. */
void *polynomial_load_sparse(const struct parameters *parameters, size_t columns,
                             struct error *error);

void polynomial_predict(const void *predictor, const struct matrix *inputs, double *out);
