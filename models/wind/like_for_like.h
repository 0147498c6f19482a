/* Two spans of a turbine's history, cleaned and brought to the same air and the same wakes. */
#pragma once

#include "models/training/fit.h"

enum side {
    BEFORE,
    AFTER,
    SIDES
};

struct like_for_like {
    size_t rows[SIDES];
    /* The earlier side's rows and then the later's, each in time order. */
    double *speeds;   /* normalised and corrected */
    double *expected; /* by one curve through both sides */
    double *residuals;
    struct input_list allowed_for; /* besides speed */
};

/* Each side is cleaned alone, so that a change is not trimmed away. Clear it even on failure. */
bool like_for_like_make(struct like_for_like *pair, const struct history sides[SIDES],
                        const struct fit_request *request, struct error *error);

void like_for_like_clear(struct like_for_like *pair);
