/* Keeps each asset's watch, log and alarms for `solvane score`, as the daemon's store does. */
#pragma once

#include <stdio.h>

#include "models/judge/sequence.h"
#include "proto/table/event_log.h"

struct watcher;

/* Borrows the log. With `obeys_model`, a row's `model` wins over its asset's own. */
struct watcher *watcher_create(const struct event_log *log, bool obeys_model, bool keeps_alarms);

/* Give each asset's readings in time order. */
void watcher_judge(struct watcher *watcher, const struct catalog *catalog,
                   struct readings *readings, struct verdict *verdicts);

/* Writes the alarms as NDJSON, in the order that they were raised, and returns how many. */
size_t watcher_write_alarms(struct watcher *watcher, FILE *out);

/* Says on standard error if the log has entries for assets that no row was of. */
void watcher_doubt_log(const struct watcher *watcher);

void watcher_destroy(struct watcher *watcher);
