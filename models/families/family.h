/* A regression family: a constant table of functions over columns of numbers. */
#pragma once

#include <stdint.h>

#include "models/families/options.h"
#include "models/families/parameters.h"
#include "models/numeric/matrix.h"

/* What a family learns from. Rows are in time order. */
struct samples {
    struct matrix inputs;
    const double *target;
    const double *scale; /* if the target is a share, what it is a share of; else NULL */
    double resolution;   /* a natural bin width for the first column */
    size_t usual_degree; /* of a polynomial that follows this kind of curve */
    bool rises;          /* whether it is a kind that rises with the first column */
    enum effect effect[MAX_COLUMNS];
    uint64_t seed;
};

struct family {
    const char *name;
    const char *summary;
    const struct option_row *options;
    size_t max_columns;
    bool takes_angles; /* in degrees; any other family sees an angle's sine and cosine */

    /* Fills `learned`, and counts the numbers that were free to fit. NULL if it cannot train. */
    bool (*fit)(const struct samples *samples, const struct options *options,
                struct parameters *learned, size_t *free_parameters, struct error *error);

    /*
     * Checks parameters that may come from anywhere, and returns a predictor that borrows them, or
     * NULL. Release it with free().
     */
    void *(*load)(const struct parameters *parameters, size_t columns, struct error *error);

    /* Optional: folds the other columns into the first, which is then all that predict() sees. */
    void (*adjust)(const void *predictor, const struct matrix *inputs, double *out);

    /* Any thread. A row's result does not depend on the other rows. */
    void (*predict)(const void *predictor, const struct matrix *inputs, double *out);
};

#define FAMILY(name) extern const struct family family_##name;
#include "models/families/table.def"

/* Every family, ending with NULL. */
extern const struct family *const families[];

const struct family *family_find(const char *name);

/* Sets each row's output, and its `place`: the first column, as the family has adjusted it. */
void family_predict(const struct family *family, const void *predictor, const struct matrix *inputs,
                    double *out, double *place);

/* The Bayesian information criterion, as Maya and Barreto define it. */
double family_bic(double sse, double rows, double free_parameters);

/* Fails when there are too few rows to settle that many parameters. */
bool family_check_rows(const struct samples *samples, size_t parameters, struct error *error);
