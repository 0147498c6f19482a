/* Gathers the rows of tables into a history for each asset. */
#pragma once

#include "base/progress.h"
#include "models/training/history.h"
#include "proto/table/skips.h"
#include "proto/table/table.h"

#define FLEET_NO_ASSET UINT32_MAX

/* Where a row of the tables went. A repeated row shares the place of its twin. */
struct fleet_row {
    uint32_t asset; /* its history's place, or FLEET_NO_ASSET if the row was skipped */
    uint32_t row, line;
};

/* Zeroed, it is empty and ready. */
struct fleet {
    size_t count;
    struct history **histories; /* once finished: by asset, each in time order */
    size_t *repeats;            /* then, for each, the rows dropped as copies */
    size_t row_count, skipped;
    struct fleet_row *rows;            /* in the tables' order */
    bool has_percent;                  /* some power was given in percent of rated */
    char timezone[MAX_ZONE_BYTES + 1]; /* the first that a table had, or empty */
    GHashTable *by_asset;
    struct member *latest;
};

/* Power in percent is of `rated_power_kw`, or of 100 if that is NaN. `progress` may be NULL. */
bool fleet_add_table(struct fleet *fleet, struct table *table, double rated_power_kw,
                     struct skips *skips, struct progress *progress, struct error *error);

/* Fails if there are no usable rows. */
bool fleet_finish(struct fleet *fleet, struct error *error);

void fleet_clear(struct fleet *fleet);
