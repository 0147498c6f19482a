/* Quality control of a station's history: the thesis's, and the BSRN's. */
#pragma once

#include "models/solar/ring.h"
#include "models/solar/sky.h"
#include "models/training/history.h"
#include "models/training/row_label.h"

enum screening {
    SCREEN_NOTHING,   /* but the rows that have no diffuse fraction, or a low sun */
    SCREEN_AS_THESIS, /* Bassetto 2018, table 1.1 */
    SCREEN_FULLY,
};

/* By row of the history. */
struct screened {
    enum row_label *labels;
    struct sky *skies;  /* `ghi` is NaN where there is no time, or no possible ghi */
    double *dhi;        /* corrected for the ring */
    bool distrusts_dni; /* it disagrees too often to be the others' judge */
};

/* The history is in time order. */
struct screened screen_history(const struct history *history, struct site site,
                               const struct ring *ring, enum screening screening);

/* The diffuse fraction of a normal row, held to 0..1. */
double screened_fraction(const struct screened *screened, size_t row);

/* Marks the rows whose faults would hide in a day's mean. Release the result with free(). */
bool *screen_find_faults(const struct history *history, struct site site, const struct ring *ring,
                         enum screening screening);

void screened_clear(struct screened *screened);
