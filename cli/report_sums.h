/* What a judged history adds up to, for `solvane report`. Verdicts and stretches are by row. */
#pragma once

#include <jansson.h>

#include "models/totals.h"
#include "models/training/history.h"
#include "proto/table/zone.h"

/* Of measured less expected, on the normal rows: their mean, spread and histogram. */
json_t *report_sum_residuals(const struct history *history, const struct verdict *verdicts,
                             enum kind kind);

/* As the route /losses gives them, with the availabilities. */
json_t *report_sum_losses(const struct stretch *stretches, size_t count, const struct zone *zone);

/* For each month: the hours covered, and the kWh/m² of each part of the sunshine. Blind rows are
 * left out. */
json_t *report_sum_sunshine(const struct history *history, const struct verdict *verdicts,
                            const bool *is_blind, const struct zone *zone);
