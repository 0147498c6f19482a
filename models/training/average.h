/* A history's means over longer periods. */
#pragma once

#include "base/error.h"
#include "models/training/history.h"

/*
 * Periods are aligned to the epoch, but the days of a station whose `site` is not NaN are local
 * solar days. A field that covers too little of a period is missing from it. `is_left_out` is by
 * row, and may be NULL. The history is in time order; `averaged` is empty on failure.
 */
bool average_history(const struct history *history, double period, struct site site,
                     const bool *is_left_out, struct history *averaged, struct error *error);
