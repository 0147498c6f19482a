/* The envelope of normal operation (Abrantes 2022, section 3.8). */
#pragma once

#include "models/training/history.h"
#include "models/training/row_label.h"
#include "models/wind/survey.h"

enum {
    ENVELOPE_DEGREE = 9
};

enum edge {
    EDGE_LOWER,
    EDGE_UPPER,
    EDGES
};

struct envelope {
    size_t bins; /* those with normal rows */
    struct envelope_bin {
        double speed; /* its centre */
        size_t rows;
        double extreme[EDGES], fitted[EDGES];
    } bin[SURVEY_BINS];
    /* Of (speed - centre) × gain, from the constant up. Fewer if there are too few bins. */
    size_t terms;
    double centre, gain, coefficients[EDGES][ENVELOPE_DEGREE + 1];
};

/* False if fewer than two bins have a normal row. */
bool envelope_make(struct envelope *envelope, const struct history *history,
                   const enum row_label *labels);
