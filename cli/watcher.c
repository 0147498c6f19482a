#include "cli/watcher.h"

#include <glib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/results.h"
#include "proto/json/alarm_json.h"

struct asset {
    char name[MAX_LABEL_BYTES + 1];
    struct watch watch;
    struct logbook logbook;
    /* The newest reading, to know a repeat by. */
    struct reading_values values;
    struct verdict verdict;
};

struct found_alarm {
    const struct asset *asset;
    struct alarm alarm;
};

struct watcher {
    struct sequence_host host;
    const struct event_log *log;
    GHashTable *assets;
    struct asset *latest, *of_row[BATCH_ROWS];
    GArray *alarms;
    bool keeps_alarms;
    size_t untimed;
};

static void destroy_asset(void *asset)
{
    logbook_clear(&((struct asset *)asset)->logbook);
    free(asset);
}

static struct asset *find_asset(struct watcher *watcher, struct span name)
{
    if (watcher->latest && span_is(name, watcher->latest->name))
        return watcher->latest;
    char key[MAX_LABEL_BYTES + 1] = "";
    memcpy(key, name.data, name.length);
    struct asset *asset = g_hash_table_lookup(watcher->assets, key);
    if (asset)
        return asset;
    asset = memory_array(1, sizeof *asset);
    memcpy(asset->name, key, sizeof key);
    event_log_fill_logbook(watcher->log, key, &asset->logbook);
    g_hash_table_insert(watcher->assets, asset->name, asset);
    return asset;
}

static struct watch *find(void *context, struct readings *readings, size_t row,
                          const struct model *model)
{
    struct watcher *watcher = context;
    (void)model;
    bool has_asset = readings_has(readings, row, FIELD_ASSET);
    watcher->of_row[row] = watcher->latest =
        find_asset(watcher, has_asset ? label_span(&readings->asset[row]) : span_of(""));
    return &watcher->latest->watch;
}

static void hear(void *context, size_t row, const struct alarm *alarm, enum alarm_change change,
                 struct interval claimed)
{
    struct watcher *watcher = context;
    (void)claimed;
    struct found_alarm found = {watcher->of_row[row], *alarm};
    if (change == ALARM_ENDED && watcher->keeps_alarms)
        g_array_append_val(watcher->alarms, found);
}

static void finish(void *context, const struct readings *readings, size_t row,
                   struct verdict *verdict, bool is_in_order)
{
    struct watcher *watcher = context;
    watcher->untimed += !readings->rejected[row] && !readings_has(readings, row, FIELD_TIME);
    if (readings->rejected[row] || !readings_has(readings, row, FIELD_TIME))
        return;
    struct asset *asset = watcher->of_row[row];
    verdict->event = logbook_code(&asset->logbook, readings, row);
    if (!is_in_order && readings->value[FIELD_TIME][row] != asset->values.value[FIELD_TIME]) {
        verdict->arrival = ARRIVAL_LATE;
    } else if (!is_in_order && readings_repeat(readings, row, &asset->values)) {
        *verdict = asset->verdict;
        verdict->arrival = ARRIVAL_DUPLICATE;
    } else {
        verdict->arrival = is_in_order ? ARRIVAL_IN_ORDER : ARRIVAL_CORRECTED;
        readings_get_values(readings, row, &asset->values);
        asset->verdict = *verdict;
    }
}

struct watcher *watcher_create(const struct event_log *log, bool obeys_model, bool keeps_alarms)
{
    struct watcher *watcher = memory_array(1, sizeof *watcher);
    watcher->host = (struct sequence_host){watcher, !obeys_model, find, hear, NULL, finish};
    watcher->log = log;
    watcher->keeps_alarms = keeps_alarms;
    watcher->assets = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, destroy_asset);
    watcher->alarms = g_array_new(false, false, sizeof(struct found_alarm));
    return watcher;
}

void watcher_judge(struct watcher *watcher, const struct catalog *catalog,
                   struct readings *readings, struct verdict *verdicts)
{
    sequence_judge(&watcher->host, catalog, readings, verdicts);
}

static int by_raising(const void *left, const void *right)
{
    const struct found_alarm *a = left, *b = right;
    if (a->alarm.raised != b->alarm.raised)
        return a->alarm.raised < b->alarm.raised ? -1 : 1;
    int order = strcmp(a->asset->name, b->asset->name);
    return order ? order : (int)a->alarm.cause - (int)b->alarm.cause;
}

static void add_open_alarms(void *name, void *asset, void *alarms)
{
    (void)name;
    struct alarm open[FAULT_COUNT];
    for (size_t i = watch_open_alarms(&((struct asset *)asset)->watch, open); i-- > 0;) {
        struct found_alarm found = {asset, open[i]};
        g_array_append_val((GArray *)alarms, found);
    }
}

size_t watcher_write_alarms(struct watcher *watcher, FILE *out)
{
    if (watcher->untimed)
        log_line("rows with no time are judged alone, and raise no alarm: %zu", watcher->untimed);
    g_hash_table_foreach(watcher->assets, add_open_alarms, watcher->alarms);
    g_array_sort(watcher->alarms, by_raising);
    for (size_t i = 0; i < watcher->alarms->len; i++) {
        const struct found_alarm *found = &g_array_index(watcher->alarms, struct found_alarm, i);
        results_write_json(
            out, alarm_to_json(found->asset->name, &found->alarm, &found->asset->logbook));
    }
    return watcher->alarms->len;
}

void watcher_doubt_log(const struct watcher *watcher)
{
    size_t count = 0;
    const char *example = NULL;
    for (size_t i = 0; i < watcher->log->count; i++) {
        const char *asset = watcher->log->entries[i].asset;
        if (*asset && !g_hash_table_contains(watcher->assets, asset) && !count++)
            example = asset;
    }
    if (count)
        log_line("log entries for assets that have no rows here, such as \"%s\": %zu", example,
                 count);
}

void watcher_destroy(struct watcher *watcher)
{
    g_hash_table_destroy(watcher->assets);
    g_array_free(watcher->alarms, true);
    free(watcher);
}
