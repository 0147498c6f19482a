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
    struct span asset;
    struct span json; /* one line, with no break */
};

struct news {
    int64_t last_id;
    struct stored_run run[LANE_COUNT];
    struct buffer lines[LANE_COUNT];
    struct buffer pointers; /* what is stored in place of the verdicts' lines */
};

/* Forgets what was not saved, and carries on from the stored backlog. */
void news_load(struct news *news, struct store *store);
void news_clear(struct news *news);

/* These number the item. `time` is that of the stored reading. */
void news_add_alarm(struct news *news, struct news_item item);
void news_add_verdict(struct news *news, struct news_item item, double time, bool is_correction);

void news_save(struct news *news, struct store *store, size_t backlog);

/* In place of saving them and of giving them to this daemon's readers: hands over the lines. */
void news_divert(struct news *news, struct buffer lines[LANE_COUNT]);

void news_write(struct buffer *lines, const struct news_item *item);

/* Takes the first item off some lines. False if there is none. */
bool news_read(struct span *lines, struct news_item *item);

/*
 * Visits a lane's stored backlog, without the verdicts that a correction has replaced. Returns the
 * id up to which events have been dropped from it, or 0.
 */
int64_t news_recall(struct store *store, enum lane lane,
                    void (*visit)(void *context, int lane, const struct news_item *item),
                    void *context);
