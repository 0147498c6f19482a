/*
 * Tells a wake from a fault. Both put rows far off the curve: below it if the turbine is in the
 * wake, and above it if the mast is. A week of derating may fill one sector of the compass too, but
 * only a wake does so whenever the wind comes from there.
 */
#pragma once

#include "models/training/training_set.h"
#include "models/wind/survey.h"

/* Marks as trimmed each of the set's rows that is far off the survey's curve, outside a wake. */
void wakes_trim_far_rows(struct training_set *set, const struct survey *survey);
