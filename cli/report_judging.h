/* Judges a whole history in sequence, as the daemon would have, for `solvane report`. */
#pragma once

#include <jansson.h>

#include "models/model.h"
#include "proto/table/event_log.h"
#include "proto/table/zone.h"

/*
 * Adds `plot`, `alarms`, `residuals`, and `losses` or `sunshine` to the object. Days and months are
 * those of the zone, which may be NULL.
 */
void report_judge(json_t *section, const struct history *history, const struct model *model,
                  const struct event_log *log, const struct zone *zone);
