/* When a turbine that nobody set up gets its first model, or a better-covered candidate. */
#pragma once

#include "daemon/training/job.h"

static const double LEARNING_HOURS = 180; /* the least that IEC 61400-12-1 accepts */

/* Whether it is worth another look, now that its readings cover that many seconds. */
bool learning_is_due(double seconds, double seconds_at_last_look);

/*
 * Cleans the asset's stored readings, and returns an order to train on them, or NULL if it is not
 * time. `clean_hours` is left alone if it did not need to count them.
 */
struct job_order *learning_look(struct monitor *monitor, const char *asset, double *clean_hours);
