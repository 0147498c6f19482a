/* The rule of 1.5 interquartile ranges, in each bin of wind speed. */
#pragma once

#include "models/training/row_label.h"
#include "models/training/training_set.h"
#include "models/wind/survey.h"

enum fence_side {
    FENCE_INSIDE,
    FENCE_NEAR, /* outside, but no further than normal operation strays */
    FENCE_FAR,
};

struct fenced {
    enum fence_side side;
    double felt_speed; /* as the fit corrects it */
};

/* As the paper has it: on the power of the normal rows, in bins from their lowest speed. */
void fences_on_power(const struct wind_rows *rows, enum row_label *labels);

/*
 * On the residuals of a curve that is corrected for the other inputs, so that a wake is no fault.
 * The first fit leaves out the set's trimmed rows, whose marks are then overwritten. Returns a
 * result for each row, to free.
 */
struct fenced *fences_on_residuals(struct training_set *set, const struct turbine *turbine);
