/* The readings of a batch that share a model, as the wind and solar judges get them. */
#pragma once

#include "models/judge/watch.h"
#include "models/model.h"

/* A score this far out is some two and a half band-widths from expected: never ordinary scatter. */
static const double OUTLIER_SCORE = 5;

struct group {
    const struct model *model;
    const struct readings *readings;
    struct verdict *verdicts; /* the whole batch's */
    size_t count;
    const uint32_t *rows; /* each member's row in the batch */
    /* The model's, by member. Fields are filled in; a judge fills those that it works out. */
    struct input_columns inputs;
    struct watch *const *watches; /* by row of the batch; it, or any of them, may be NULL */
};

void judge_wind(const struct group *group);
void judge_solar(const struct group *group);
