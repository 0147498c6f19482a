/* Stored readings, read back as totals or as a history. Any thread, with its own connection. */
#pragma once

#include "daemon/store/store.h"
#include "proto/table/zone.h"

/* A turbine may send sunshine too, and a station wind. */
static inline enum kind recall_kind(const struct stored_reading *reading)
{
    const uint32_t sunshine = FIELD_BIT(FIELD_GHI) | FIELD_BIT(FIELD_DHI);
    bool is_split = !isnan(reading->verdict.figure[FIGURE_ZENITH]);
    uint32_t sent = reading->values.sent;
    return is_split || ((sent & sunshine) && !(sent & FIELD_BIT(FIELD_POWER))) ? KIND_SOLAR
                                                                               : KIND_WIND;
}

/* Visits each day's totals for the part of it that is in the span, in order. */
void recall_days(struct store *store, const struct zone *zone, const struct stored_asset *asset,
                 struct interval span, day_visitor *visit, void *context);

struct totals recall_totals(struct store *store, const struct zone *zone,
                            const struct stored_asset *asset, struct interval span);

/*
 * Fills an empty history with the `wanted` fields and its logged events. A turbine's readings that
 * come faster than its model's period, or ten minutes if `model` is NULL, are averaged to that; a
 * station's, to minutes.
 */
void recall_history(struct store *store, const struct stored_asset *asset, struct interval span,
                    const struct model *model, uint32_t wanted, struct history *history);
