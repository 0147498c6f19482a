/*
 * The assets as the writer holds them in memory, and the keeping of their totals. It is for the
 * writer's thread alone, between ledger_begin() and ledger_commit().
 */
#pragma once

#include <glib.h>

#include "config/settings.h"
#include "daemon/monitor/news.h"
#include "proto/table/zone.h"

struct asset {
    struct stored_asset stored;
    bool is_changed; /* in this transaction */
    double heard;    /* when its newest reading came, by the ledger's `uptime` */
    double oldest;   /* no stored reading is older */
    double horizon;  /* as of its last commit */
    struct logbook logbook;
    struct interval logbook_span; /* that it is complete for */
    bool has_told_all;            /* no alarm of it is known to be held back from the webhooks */
    bool wants_model;             /* it is a turbine with none, or with a provisional one */
    double learned_seconds;       /* of readings, when the trainer was last told of it */
};

struct ledger {
    struct store *store;
    const struct settings *settings;
    const struct zone *zone;
    double now, uptime; /* seconds at the transaction's start: by the clock, and steady */
    size_t work;        /* readings and entries in this transaction */
    struct news news;
    GHashTable *assets;                /* by name */
    size_t watched, watched_elsewhere; /* how many are not retired: here, and in other partitions */
    GPtrArray *changed;
    bool is_stale; /* memory may differ from the disk */
};

/* Recounts the days if the plant's zone has changed. Stop it afterwards, even on failure. */
bool ledger_start(struct ledger *ledger, struct store *store, const struct settings *settings,
                  const struct zone *zone, struct error *error);
void ledger_stop(struct ledger *ledger);

/* After a commit, `changed` and the news are those of the transaction, until the next begins. */
void ledger_begin(struct ledger *ledger);
bool ledger_commit(struct ledger *ledger, struct error *error);

/* Whether the transaction should be committed before more is put in it. */
bool ledger_is_full(const struct ledger *ledger);

/* NULL if there is none. */
struct asset *ledger_find(const struct ledger *ledger, struct span name);

/* Fails if no more assets may be watched. */
bool ledger_has_room(const struct ledger *ledger, struct error *error);
struct asset *ledger_add(struct ledger *ledger, struct span name);

/* For rows that reach the store another way: an asset's, or older readings of any. */
void ledger_adopt(struct ledger *ledger, const char *name);
void ledger_adopt_readings(struct ledger *ledger);

/* Has the asset and its open alarms saved at the commit. */
void ledger_touch(struct ledger *ledger, struct asset *asset);

/* Changes the totals for a reading whose stretch changes. `before` is NULL for a new one. */
void ledger_book(struct ledger *ledger, struct asset *asset, const struct stretch *before,
                 const struct stretch *after);

/* The same for a stored reading, whose row it changes too. */
void ledger_rebook(struct ledger *ledger, struct asset *asset, const struct stretch *before,
                   const struct stretch *after);

/* Readings before this time have expired. */
double ledger_horizon(const struct ledger *ledger, const struct asset *asset);

/* The asset's log entries, complete for the span. Valid until the next call for that asset. */
const struct logbook *ledger_logbook(struct ledger *ledger, struct asset *asset,
                                     struct interval span);
void ledger_put_entry(struct ledger *ledger, const struct log_entry *entry);
