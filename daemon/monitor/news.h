/* The stream's events on their way from a transaction to the readers, and to the backlog on disk.
 */
#pragma once

#include "daemon/store/store.h"

/* Alarms have a backlog of their own, so that a flood of verdicts does not push them out. */
enum lane {
    LANE_VERDICTS,
    LANE_ALARMS,
    LANE_COUNT
};

struct news_item {
    int64_t id; /* rises across both lanes */
    bool is_anomaly;
    struct span asset, json;
};

struct news {
    int64_t last_id;
    struct stored_run run[LANE_COUNT];
    struct buffer lines[LANE_COUNT];
};

/* Forgets what was not saved, and carries on from the stored backlog. */
void news_load(struct news *news, struct store *store);

/* It numbers the item, whose JSON is one line with no break. */
void news_add(struct news *news, enum lane lane, const struct news_item *item);

void news_save(struct news *news, struct store *store, size_t backlog);

/* Takes the first item off some lines. False if there is none. */
bool news_read(struct span *lines, struct news_item *item);
