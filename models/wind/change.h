/* How a power curve moved between two spans of a history, as energy in one and the same wind. */
#pragma once

#include "models/wind/like_for_like.h"

struct change {
    double percent, low, high; /* of the earlier energy; the interval is of 95% */
    size_t rows[SIDES];
    double days[SIDES]; /* that those rows add up to */
    double coverage;    /* the share of the wind that falls in the bins below */
    struct input_list allowed_for;
    size_t bins; /* those with rows enough on both sides */
    struct change_bin {
        double speed, share, power[SIDES];
        size_t rows[SIDES];
    } bin[SURVEY_BINS];
};

/* The sides are slices of `whole`, whose histogram of speeds is the wind. Any thread. */
bool change_measure(struct change *change, const struct history *whole,
                    const struct history sides[SIDES], const struct fit_request *request,
                    struct error *error);
