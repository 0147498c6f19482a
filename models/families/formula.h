/* What the published formulas share. None is trained: a stock model gives its "coefficients". */
#pragma once

#include "models/families/family.h"

/* A formula's predictor is a copy of its coefficients. It takes from `least` columns up. */
void *formula_load(const struct parameters *parameters, size_t count, size_t columns, size_t least,
                   struct error *error);

/* The constant comes first. */
static inline double formula_polynomial(const double *coefficients, size_t terms, double x)
{
    double sum = 0;
    while (terms--)
        sum = sum * x + coefficients[terms];
    return sum;
}

/* The diffuse fraction, given the share of extraterrestrial irradiance that comes as the beam. */
static inline double formula_fraction(double transmittance, double extraterrestrial, double ghi)
{
    return ghi > 0 ? 1 - transmittance * extraterrestrial / ghi : 1;
}
