/* What a family learned: named arrays of finite numbers, which is all that a model file keeps. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

struct parameter {
    char *name;
    size_t count;
    double *values;
};

/* Zeroed, it is empty and ready. */
struct parameters {
    size_t count;
    struct parameter *items;
};

/* Adds an array of zeros for the caller to fill. It stays at that address until freed. */
double *parameters_add(struct parameters *parameters, const char *name, size_t count);

/* The array of that name if its length is from `least` to `most`; otherwise NULL and an error. */
const struct parameter *parameters_find(const struct parameters *parameters, const char *name,
                                        size_t least, size_t most, struct error *error);

/* The same, for an array of exactly `count` values. */
const double *parameters_values(const struct parameters *parameters, const char *name, size_t count,
                                struct error *error);

/* The same, if all of them are above zero. */
const double *parameters_positive(const struct parameters *parameters, const char *name,
                                  size_t count, struct error *error);

/* Fails unless each value is above the one before. */
bool parameters_check_rising(const struct parameter *parameter, struct error *error);

bool parameters_are_finite(const struct parameters *parameters);
void parameters_free(struct parameters *parameters);
