/*
 * Tells a wake from a fault. Both put rows far below the curve, and a week of derating may fill one
 * sector of the compass, but only a wake does so whenever the wind comes from there.
 */
#pragma once

#include "models/training/training_set.h"
#include "models/wind/survey.h"

/* Marks as trimmed each of the set's rows that is far below the survey's curve, outside a wake. */
void wakes_trim_shortfalls(struct training_set *set, const struct survey *survey);
