/* A regression family: a constant table of functions over columns of numbers. */
#pragma once

#include <stdint.h>

#include "models/families/options.h"
#include "models/families/parameters.h"

enum {
    MAX_COLUMNS = 16
};

/* Borrowed columns of finite numbers. The first is the one that matters most. */
struct matrix {
    size_t rows, columns;
    const double *column[MAX_COLUMNS];
};

/* What a family learns from. Rows are in time order. */
struct samples {
    struct matrix inputs;
    const double *target;
    double resolution;   /* a natural bin width for the first column */
    size_t usual_degree; /* of a polynomial that follows this kind of curve */
    uint64_t seed;
};

struct family {
    const char *name;
    const char *summary;
    const struct option_row *options;
    size_t max_columns;

    /* Fills `learned`, and counts the numbers that were free to fit. NULL if it cannot train. */
    bool (*fit)(const struct samples *samples, const struct options *options,
                struct parameters *learned, size_t *free_parameters, struct error *error);

    /*
     * Checks parameters that may come from anywhere, and returns a predictor that borrows them, or
     * NULL. Release it with free().
     */
    void *(*load)(const struct parameters *parameters, size_t columns, struct error *error);

    /* Any thread. A row's result does not depend on the other rows. */
    void (*predict)(const void *predictor, const struct matrix *inputs, double *out);
};

extern const struct family family_bins, family_mlp, family_piecewise, family_polynomial, family_tsk;

/* Every family, ending with NULL. */
extern const struct family *const families[];

const struct family *family_find(const char *name);

/* Fails when there are too few rows to settle that many parameters. */
bool family_check_rows(const struct samples *samples, size_t parameters, struct error *error);
