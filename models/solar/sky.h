/* A solar model's inputs that are worked out: from the sun's place, and from earlier readings. */
#pragma once

#include "models/input.h"
#include "models/solar/sun.h"

/* Seconds. Longer readings are taken as daily ones, which have no use for the past few hours. */
static const double SKY_LONGEST_HOURLY = 3 * 3600;

/* One reading of global irradiance, which is possible under its sun. */
struct sky {
    double time, period, ghi;
    struct site site;
    struct sun sun;
};

/* A ratio of two sums, from which older readings fade. */
struct fading {
    double sum, weight;
};

/* All that is kept of a station's earlier readings. Zeroed, it knows nothing. */
struct sky_memory {
    int64_t has_reading; /* a whole word, as part of a stored watch */
    struct site site;
    double time, day;                                    /* of the last reading */
    double last;                                         /* its adjusted clearness */
    struct fading recent, today, variability, roughness; /* since dawn, or a gap */
    struct fading hour;                                  /* under a high sun, across nights */
    double clear_level;
};

/*
 * Sets those of the inputs for which there is a column, and adds the reading to the memory. Inputs
 * from the past are missing if `memory` is NULL, after a gap in daylight, and for a reading that is
 * no later than the last, which the memory ignores.
 */
void sky_set_inputs(const struct sky *sky, struct sky_memory *memory,
                    const struct input_columns *columns, size_t row);
