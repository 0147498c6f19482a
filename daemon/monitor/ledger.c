#include "daemon/monitor/ledger.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"

enum {
    MOST_WORK = 10000,     /* about a tenth of a second */
    MOST_EXPIRING = 50000, /* of one asset's readings, in a transaction */
    MANY_DAYS = 30,        /* to expire at once, which a live feed does not do */
};

static const struct interval NO_TIME = {INFINITY, -INFINITY};

static void destroy_asset(void *asset)
{
    logbook_clear(&((struct asset *)asset)->logbook);
    free(asset);
}

static struct asset *hold(struct ledger *ledger, const struct stored_asset *stored)
{
    struct asset fresh = {*stored, .heard = ledger->uptime, .oldest = stored->first,
                          .logbook_span = NO_TIME};
    fresh.horizon = ledger_horizon(ledger, &fresh);
    struct asset *asset = memory_copy(&fresh, sizeof fresh);
    g_hash_table_insert(ledger->assets, asset->stored.name, asset);
    ledger->watched += !stored->is_retired;
    return asset;
}

static void load_asset(void *ledger, const struct stored_asset *stored)
{
    hold(ledger, stored);
}

void ledger_begin(struct ledger *ledger)
{
    ledger->now = floor((double)g_get_real_time() / 1000) / 1000;
    ledger->uptime = (double)g_get_monotonic_time() / G_USEC_PER_SEC;
    ledger->work = 0;
    g_ptr_array_set_size(ledger->changed, 0);
    store_begin(ledger->store);
    if (!ledger->is_stale)
        return;
    g_hash_table_remove_all(ledger->assets);
    ledger->watched = 0;
    store_each_asset(ledger->store, load_asset, ledger);
    news_load(&ledger->news, ledger->store);
}

bool ledger_is_full(const struct ledger *ledger)
{
    /* One commit must not push a reader that is keeping up out of the stream's backlog. */
    return ledger->work >= MIN(MOST_WORK, ledger->settings->stream_backlog / 4);
}

struct asset *ledger_find(const struct ledger *ledger, struct span name)
{
    char key[MAX_ASSET_BYTES + 1];
    if (name.length > MAX_ASSET_BYTES)
        return NULL;
    *(char *)mempcpy(key, name.data, name.length) = '\0';
    return g_hash_table_lookup(ledger->assets, key);
}

bool ledger_has_room(const struct ledger *ledger, struct error *error)
{
    return ledger->watched + ledger->watched_elsewhere < ledger->settings->max_assets ||
           error_fail(error, ERROR_CONFLICT,
                      "asset would be one more than the %zu allowed; retire one, or raise "
                      "max_assets",
                      ledger->settings->max_assets);
}

struct asset *ledger_add(struct ledger *ledger, struct span name)
{
    struct stored_asset stored = {.first = NAN, .shelved_until = NAN, .silent_since = NAN};
    memcpy(stored.name, name.data, name.length);
    store_add_asset(ledger->store, &stored);
    struct asset *asset = hold(ledger, &stored);
    ledger_touch(ledger, asset);
    return asset;
}

void ledger_adopt(struct ledger *ledger, const char *name)
{
    struct stored_asset stored;
    if (store_find_asset(ledger->store, name, &stored))
        hold(ledger, &stored);
}

void ledger_adopt_readings(struct ledger *ledger)
{
    GHashTableIter walk;
    g_hash_table_iter_init(&walk, ledger->assets);
    for (void *value; g_hash_table_iter_next(&walk, NULL, &value);) {
        struct asset *asset = value;
        asset->oldest = asset->stored.first;
        if (asset->oldest < ledger_horizon(ledger, asset))
            ledger_touch(ledger, asset);
    }
}

void ledger_touch(struct ledger *ledger, struct asset *asset)
{
    if (!asset->is_changed)
        g_ptr_array_add(ledger->changed, asset);
    asset->is_changed = true;
}

static void add_to_day(struct ledger *ledger, struct asset *asset, int64_t day,
                       const struct totals *change, double sign)
{
    if (day != asset->stored.day)
        store_settle_day(ledger->store, &asset->stored);
    asset->stored.day = day;
    totals_add(&asset->stored.day_change, change, sign);
    ledger_touch(ledger, asset);
}

void ledger_book(struct ledger *ledger, struct asset *asset, const struct stretch *before,
                 const struct stretch *after)
{
    struct totals change = totals_of(after);
    if (before) {
        struct totals old = totals_of(before);
        totals_add(&change, &old, -1);
    }
    double time = after->row_time;
    add_to_day(ledger, asset, zone_day(ledger->zone, time), &change, 1);
    totals_add(&asset->stored.totals, &change, 1);
    asset->stored.first = fmin(asset->stored.first, time);
    asset->oldest = fmin(asset->oldest, time);
}

void ledger_rebook(struct ledger *ledger, struct asset *asset, const struct stretch *before,
                   const struct stretch *after)
{
    store_set_stretch(ledger->store, asset->stored.id, after);
    ledger_book(ledger, asset, before, after);
}

double ledger_horizon(const struct ledger *ledger, const struct asset *asset)
{
    const struct pace *pace = &asset->stored.watch.pace;
    return pace->readings ? pace->newest - (double)ledger->settings->retention : -INFINITY;
}

static void save_asset(struct ledger *ledger, struct asset *asset)
{
    store_save_asset(ledger->store, &asset->stored);
    struct alarm open[FAULT_COUNT];
    for (size_t i = watch_open_alarms(&asset->stored.watch, open); i-- > 0;)
        store_put_alarm(ledger->store, asset->stored.name, &open[i]);
    /* Deleting a row for each that arrives would double the pages that a commit writes. */
    double horizon = ledger_horizon(ledger, asset);
    double slack = fmin((double)ledger->settings->retention / 100, 3600);
    double days_lost = (horizon - fmax(asset->horizon, asset->oldest)) / SECONDS_IN_DAY;
    if (days_lost > MANY_DAYS)
        log_warning("%s: its newest reading expires those of a span of %.0f days; to keep such a "
                    "history, raise retention before sending it",
                    asset->stored.name, days_lost);
    asset->horizon = horizon;
    if (asset->oldest < horizon - slack)
        asset->oldest =
            store_expire_readings(ledger->store, asset->stored.id, horizon, MOST_EXPIRING);
    asset->is_changed = false;
}

bool ledger_commit(struct ledger *ledger, struct error *error)
{
    for (size_t i = 0; i < ledger->changed->len; i++)
        save_asset(ledger, ledger->changed->pdata[i]);
    news_save(&ledger->news, ledger->store, ledger->settings->stream_backlog);
    ledger->is_stale = !store_end(ledger->store, error);
    return !ledger->is_stale;
}

const struct logbook *ledger_logbook(struct ledger *ledger, struct asset *asset,
                                     struct interval span)
{
    if (span.start < asset->logbook_span.start || span.end > asset->logbook_span.end) {
        asset->logbook_span = (struct interval){span.start, span.end + SECONDS_IN_DAY};
        store_get_logbook(ledger->store, asset->stored.name, asset->logbook_span, &asset->logbook);
    }
    return &asset->logbook;
}

void ledger_put_entry(struct ledger *ledger, const struct log_entry *entry)
{
    store_put_entry(ledger->store, entry);
    ledger->work++;
    struct asset *asset = ledger_find(ledger, span_of(entry->asset));
    if (asset)
        asset->logbook_span = NO_TIME;
}

struct recount {
    struct ledger *ledger;
    struct zone *old_zone;
    struct asset *asset;
};

static void move_to_new_day(void *context, const struct stretch *stretch)
{
    const struct recount *recount = context;
    int64_t from = zone_day(recount->old_zone, stretch->row_time);
    int64_t to = zone_day(recount->ledger->zone, stretch->row_time);
    struct totals totals = totals_of(stretch);
    if (from == to)
        return;
    add_to_day(recount->ledger, recount->asset, from, &totals, -1);
    add_to_day(recount->ledger, recount->asset, to, &totals, 1);
}

/* Readings that have expired stay in the days that they were counted in. */
static void recount_days(struct ledger *ledger)
{
    char old_name[SETTING_TEXT_SIZE];
    const char *name = *ledger->settings->timezone ? ledger->settings->timezone : "UTC";
    store_get_timezone(ledger->store, old_name, sizeof old_name);
    if (strcmp(old_name, name) == 0)
        return;
    store_set_timezone(ledger->store, name);
    struct recount recount = {ledger};
    if (!g_hash_table_size(ledger->assets) ||
        !zone_open(&recount.old_zone, old_name, &(struct error){0}))
        return;
    log_line("the time zone was %s; counting the days again in %s", old_name, name);
    GHashTableIter walk;
    g_hash_table_iter_init(&walk, ledger->assets);
    for (void *asset; g_hash_table_iter_next(&walk, NULL, &asset);) {
        recount.asset = asset;
        store_each_stretch(ledger->store, recount.asset->stored.id, ALL_TIME, move_to_new_day,
                           &recount);
    }
    zone_close(recount.old_zone);
}

bool ledger_start(struct ledger *ledger, struct store *store, const struct settings *settings,
                  const struct zone *zone, struct error *error)
{
    *ledger = (struct ledger){
        store,
        settings,
        zone,
        .assets = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, destroy_asset),
        .changed = g_ptr_array_new(),
        .is_stale = true,
    };
    ledger_begin(ledger);
    recount_days(ledger);
    return ledger_commit(ledger, error);
}

void ledger_stop(struct ledger *ledger)
{
    news_clear(&ledger->news);
    g_ptr_array_free(ledger->changed, true);
    g_hash_table_destroy(ledger->assets);
}
