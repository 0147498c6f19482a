/*
 * The state database. A connection serves one thread at a time.
 *
 * Make every call between store_begin() and store_end(). After a failure the calls do nothing and
 * find nothing, and store_end() reports it. Spans of time include both of their ends, and may be
 * infinite. A visitor must not start the listing that it is called from.
 */
#pragma once

#include "base/buffer.h"
#include "models/judge/watch.h"
#include "models/logbook.h"
#include "models/model.h"
#include "models/totals.h"
#include "proto/json/alarm_json.h"
#include "proto/tokens.h"

#define STORE_FILE "solvane.db"
#define ALL_TIME ((struct interval){-INFINITY, INFINITY})

struct store;

/* Makes or migrates the database, and keeps other writers out until it is closed. Or NULL. */
struct store *store_open_writer(const char *folder, struct error *error);
struct store *store_open_reader(const char *folder, struct error *error);
void store_close(struct store *store);

/* A reader sees one moment until the end. A writer's changes are on disk then, or all undone. */
void store_begin(struct store *store);
bool store_end(struct store *store, struct error *error);

/* Fails the transaction, unless it has failed already. */
void store_fail(struct store *store, const struct error *error);

/* Makes the folder, and keeps other daemons out until the descriptor is closed. Or -1. */
int store_lock_folder(const char *folder, struct error *error);

/* Copies one moment of the database to a new file, whether or not a daemon is running. */
bool store_backup(const char *folder, const char *path, struct error *error);

/* The zone that the daily totals were counted in. Empty in a new database. */
void store_get_timezone(struct store *store, char *name, size_t size);
void store_set_timezone(struct store *store, const char *name);

/* Assets, and their totals by day. */

struct stored_asset {
    int64_t id;
    char name[MAX_ASSET_BYTES + 1];
    double first;         /* the time of its earliest reading */
    double shelved_until; /* NaN if it is not shelved */
    double silent_since;  /* when its open `silent` alarm was raised, or NaN */
    bool is_retired;
    struct totals totals;
    /* Part of one day's totals waits here, so that most commits need not touch the days. */
    int64_t day;
    struct totals day_change;
    struct watch watch;
};

/* Sets the id. */
void store_add_asset(struct store *store, struct stored_asset *asset);
void store_save_asset(struct store *store, const struct stored_asset *asset);
bool store_find_asset(struct store *store, const char *name, struct stored_asset *asset);

/* In order of name. */
void store_each_asset(struct store *store,
                      void (*visit)(void *context, const struct stored_asset *asset),
                      void *context);

/* Moves the waiting totals to their day. The asset must then be saved. */
void store_settle_day(struct store *store, struct stored_asset *asset);

typedef void day_visitor(void *context, int64_t day, const struct totals *totals);
void store_each_day(struct store *store, const struct stored_asset *asset, int64_t first,
                    int64_t last, day_visitor *visit, void *context);

/* Readings. Each has the stretch that it adds to the totals, which may be of no time. */

struct stored_reading {
    struct reading_values values;
    struct verdict verdict; /* it points at the two members below */
    struct model model;     /* only a name and a version */
    char event[MAX_CODE_BYTES + 1];
    struct stretch stretch;
};

/* Only a corrected one may have a stored time. Its model must last until store_end(). */
void store_put_reading(struct store *store, int64_t asset, const struct reading_values *values,
                       const struct verdict *verdict, const struct stretch *stretch);
bool store_find_reading(struct store *store, int64_t asset, double time,
                        struct stored_reading *reading);

/* Returns whether it wants more. */
typedef bool reading_visitor(void *context, const struct stored_reading *reading);
void store_each_reading(struct store *store, int64_t asset, struct interval span, bool newest_first,
                        reading_visitor *visit, void *context);

/* SQLite's cost is by the column, so a long scan names what it reads. The rest is missing. */
struct skim {
    uint32_t fields, figures; /* a bit for each; the time always comes */
    bool has_judgement;       /* the status, causes, sensor, ceiling and model's name */
};

void store_skim_readings(struct store *store, int64_t asset, struct interval span, struct skim skim,
                         reading_visitor *visit, void *context);

/* The span, cut down to its newest `most` readings. */
struct interval store_narrow_span(struct store *store, int64_t asset, struct interval span,
                                  size_t most);

/* Whether any reading of the span was judged in sequence. */
bool store_has_reading_in_order(struct store *store, int64_t asset, struct interval span);

void store_set_stretch(struct store *store, int64_t asset, const struct stretch *stretch);
void store_each_stretch(struct store *store, int64_t asset, struct interval span,
                        void (*visit)(void *context, const struct stretch *stretch), void *context);

/* Deletes up to `most` of the readings before a time. Returns the time of the oldest one left. */
double store_expire_readings(struct store *store, int64_t asset, double before, size_t most);

/* Alarms. */

struct stored_alarm {
    char id[ALARM_ID_SIZE], asset[MAX_ASSET_BYTES + 1];
    struct alarm alarm;
    bool receivers_think_open;
    double acknowledged; /* when, or NaN */
    char note[MAX_NOTE_BYTES + 1];
    char by[BEARER_NAME_SIZE]; /* the token that acknowledged it; may be empty */
};

struct alarm_filter {
    const char *asset; /* NULL for any, as are CAUSE_NONE and both flags false */
    enum cause cause;
    bool only_open, only_ended;
    struct interval span; /* that the episode overlaps */
    bool newest_first;
    const struct stored_alarm *after; /* in that order; may be NULL */
};

/* Adds it, or brings its episode up to date. */
void store_put_alarm(struct store *store, const char *asset, const struct alarm *alarm);

/* Saves what the webhooks' receivers were told, and its acknowledgement. */
void store_mark_alarm(struct store *store, const struct stored_alarm *alarm);
bool store_find_alarm(struct store *store, const char *id, struct stored_alarm *alarm);

/* In order of raising, until `visit` returns false. */
void store_each_alarm(struct store *store, const struct alarm_filter *filter,
                      bool (*visit)(void *context, const struct stored_alarm *alarm),
                      void *context);

/* As the API shows it, with its acknowledgement and the log entries that cover it. */
json_t *store_describe_alarm(struct store *store, const struct stored_alarm *alarm);

/* Who changed a model, an alarm or an asset. */

struct change {
    double time;
    char by[BEARER_NAME_SIZE], address[48];
    char action[16], subject[MAX_ASSET_BYTES + 1], detail[MAX_NOTE_BYTES + 1];
};

void store_add_change(struct store *store, const struct change *change);
bool store_has_change(struct store *store, const struct change *change);

/* In the order made, from after that number, which may be 0, until `visit` returns false. */
void store_each_change(struct store *store, struct interval span, int64_t after, bool newest_first,
                       bool (*visit)(void *context, int64_t number, const struct change *change),
                       void *context);

/* The event log. */

/* Replaces any entry of the same asset, start and code. */
void store_put_entry(struct store *store, const struct log_entry *entry);

/* Refills and seals the logbook with the entries that touch the span. */
void store_get_logbook(struct store *store, const char *asset, struct interval span,
                       struct logbook *logbook);

/* The event stream's backlog: for each lane, runs of events as text. */

struct stored_run {
    int64_t through; /* how many events the lane has had, with these */
    int64_t count, last_id;
    struct span lines;
};

/* Now and then it drops the runs that are wholly before the last `kept` events. */
void store_add_run(struct store *store, int lane, const struct stored_run *run, size_t kept);

/* Only its `through` and `last_id`, which are 0 if there is none. */
struct stored_run store_last_run(struct store *store, int lane);
void store_each_run(struct store *store, int lane,
                    void (*visit)(void *context, int lane, const struct stored_run *run),
                    void *context);

/* Webhooks: notices wait to be gathered into a message, which waits for each receiver. */

struct stored_message {
    int64_t number; /* rises, and is never used again */
    double made;
    struct buffer body;
};

void store_add_notice(struct store *store, const char *alarm_id, bool is_end, double now);

/* When the oldest was made, or NaN. */
double store_oldest_notice(struct store *store);

/* Visits up to `most` of the oldest, and removes them. */
void store_take_notices(struct store *store, size_t most,
                        void (*visit)(void *context, const char *alarm_id, bool is_end),
                        void *context);

void store_add_message(struct store *store, const char *receiver, struct span body, double now);

size_t store_count_messages(struct store *store);

/* Refills `message` with the receiver's first after it. */
bool store_next_message(struct store *store, const char *receiver, struct stored_message *message);

/* Drops the receiver's up to that number, and anyone's that were made before `stale`. */
void store_drop_messages(struct store *store, const char *receiver, int64_t through, double stale);
