/* Stored readings, read back as totals or as a history. Any thread, with its own connection. */
#pragma once

#include "daemon/store/store.h"
#include "proto/table/zone.h"

/* Visits each day's totals for the part of it that is in the span, in order. */
void recall_days(struct store *store, const struct zone *zone, const struct stored_asset *asset,
                 struct interval span, day_visitor *visit, void *context);

struct totals recall_totals(struct store *store, const struct zone *zone,
                            const struct stored_asset *asset, struct interval span);

/*
 * Fills an empty history, with its logged events. A turbine's readings that come faster than
 * its model's period, or ten minutes if `model` is NULL, are averaged to that; a station's, to
 * minutes.
 */
void recall_history(struct store *store, const struct stored_asset *asset, struct interval span,
                    const struct model *model, struct history *history);
