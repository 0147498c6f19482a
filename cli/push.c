#include <glib.h>
#include <string.h>

#include "base/log.h"
#include "cli/feed.h"
#include "cli/fleet_events.h"
#include "cli/meter.h"
#include "cli/results.h"
#include "cli/sender.h"
#include "cli/table_file.h"
#include "proto/json/alarm_json.h"
#include "proto/json/document.h"
#include "proto/reading_write.h"

enum {
    PART_BYTES = 512 * 1024,
    USUAL_PATIENCE = 30,
};

static const struct flag flags[] = {
    {"url", "URL", "the daemon, such as http://127.0.0.1:8640"},
    {"token", "TOKEN", "an ingest token (default: $SOLVANE_TOKEN, which other users cannot see)"},
    {"token-file", "FILE", "a file that holds it (default: $SOLVANE_TOKEN_FILE)"},
    {"ca-cert", "FILE", "trust this certificate, as PEM, in place of the system's"},
    {"model", "NAME[@VERSION]", "judge by this model where an asset has none of its own"},
    {"events", "FILE", "send this log of events first; may be repeated"},
    {"patience", "SECONDS", "how long to keep trying a daemon that is away or busy (default 30)"},
    {"json", NULL, "print the counts as JSON"},
    {0},
};

struct pusher {
    struct sender sender;
    struct buffer part;
    bool is_in_percent; /* that part's power */
    size_t unanswered;  /* its readings */
    size_t arrivals[ARRIVAL_COUNT], anomalies, unmodelled, rejected;
    struct error first_rejection;
};

static void note_rejection(struct pusher *pusher, const char *why)
{
    if (!pusher->rejected++)
        error_set(&pusher->first_rejection, ERROR_FAILED, "%s", why);
}

static struct span member(const json_t *verdict, const char *key)
{
    const char *text = json_string_value(json_object_get(verdict, key));
    return span_of(text ? text : "");
}

static void count_verdict(struct pusher *pusher, struct span line)
{
    json_t *verdict = json_loadb(line.data, line.length, 0, NULL);
    struct span status = member(verdict, "status");
    unsigned arrival = verdict_find_name(arrival_names, ARRIVAL_COUNT, member(verdict, "arrival"));
    if (span_is(status, status_names[STATUS_REJECTED].data))
        note_rejection(pusher, member(verdict, "error").data);
    else
        pusher->arrivals[arrival % ARRIVAL_COUNT]++;
    pusher->anomalies += span_is(status, status_names[STATUS_ANOMALY].data);
    pusher->unmodelled += span_is(member(verdict, "cause"), cause_names[CAUSE_NO_MODEL].data);
    pusher->unanswered -= status.length > 0;
    json_decref(verdict);
}

static bool send_part(struct pusher *pusher, struct error *error)
{
    if (!pusher->part.length)
        return true;
    if (!sender_post(&pusher->sender, pusher->is_in_percent ? "readings?power=percent" : "readings",
                     buffer_span(&pusher->part), error))
        return false;
    pusher->part.length = 0;
    struct span rest = buffer_span(&pusher->sender.reply);
    while (rest.length)
        count_verdict(pusher, span_take_line(&rest));
    return !pusher->unanswered ||
           error_fail(error, ERROR_FAILED,
                      "the reply has no verdict for each reading; is --url a Solvane daemon?");
}

static bool add_batch(struct pusher *pusher, struct readings *readings, struct error *error)
{
    bool is_due =
        pusher->part.length >= PART_BYTES || pusher->is_in_percent != readings->power_in_percent;
    if (is_due && !send_part(pusher, error))
        return false;
    pusher->is_in_percent = readings->power_in_percent;
    for (size_t row = 0; row < readings->count; row++) {
        if (!readings_has(readings, row, FIELD_ASSET))
            readings_reject(readings, row, "it names no asset; pass --asset");
        if (!readings_has(readings, row, FIELD_TIME))
            readings_reject(readings, row, "it has no time, and a stored reading needs one");
        if (readings->rejected[row])
            note_rejection(pusher, readings->rejection[row]);
        else
            reading_write(&pusher->part, readings, row);
        pusher->unanswered += !readings->rejected[row];
    }
    return true;
}

static bool send_readings(struct pusher *pusher, struct feed *feed, struct error *error)
{
    struct meter *meter = meter_start("sending", 1);
    struct readings readings;
    bool sound = true;
    while (sound && feed_read(feed, &readings)) {
        sound = add_batch(pusher, &readings, error);
        progress_set(meter_part(meter, 0), feed_share(feed));
    }
    sound = sound && feed_check(feed, error) && send_part(pusher, error);
    meter_stop(meter);
    if (sound)
        feed_log_skips(feed, pusher->rejected);
    else
        error_prefix(error, "stopped, and it is safe to run this again: ");
    return sound;
}

static GPtrArray *list_assets(const struct feed *feed)
{
    GPtrArray *names = g_ptr_array_new();
    GHashTable *seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t file = 0; file < feed->count; file++) {
        const struct census *census = &feed->files[file].table->census;
        for (size_t i = 0; i < census->count; i++) {
            char *name = census->assets[i]->name;
            if (!asset_name_fault(span_of(name)) && g_hash_table_add(seen, name))
                g_ptr_array_add(names, name);
        }
    }
    g_hash_table_destroy(seen);
    return names;
}

static bool flush_entries(struct pusher *pusher, size_t least_bytes, struct error *error)
{
    struct span text = buffer_span(&pusher->part);
    if (text.length < least_bytes)
        return true;
    pusher->part.length = 0;
    return sender_post(&pusher->sender, "events", text, error);
}

/* As for `score`, an entry that names no asset is of every asset in the tables. */
static bool send_entries(struct pusher *pusher, const struct event_log *log,
                         const struct feed *feed, struct error *error)
{
    GPtrArray *assets = list_assets(feed);
    bool sound = true;
    for (size_t i = 0; sound && i < log->count; i++) {
        const struct log_entry *entry = &log->entries[i];
        for (size_t turn = 0; sound && turn < (*entry->asset ? 1 : assets->len); turn++) {
            json_t *json = log_entry_to_json(entry);
            json_object_set_new(json, "asset",
                                json_string(*entry->asset ? entry->asset : assets->pdata[turn]));
            document_write(&pusher->part, json, JSON_COMPACT);
            sound = flush_entries(pusher, PART_BYTES, error);
        }
    }
    g_ptr_array_free(assets, true);
    return sound && flush_entries(pusher, 1, error);
}

static bool report(const struct pusher *pusher, bool as_json, struct error *error)
{
    const size_t *count = pusher->arrivals;
    size_t stored = count[ARRIVAL_IN_ORDER] + count[ARRIVAL_LATE] + count[ARRIVAL_CORRECTED];
    if (as_json)
        results_write_json(stdout, json_pack("{sI sI sI sI sI sI}", "stored", (json_int_t)stored,
                                             "late", (json_int_t)count[ARRIVAL_LATE], "corrected",
                                             (json_int_t)count[ARRIVAL_CORRECTED], "duplicate",
                                             (json_int_t)count[ARRIVAL_DUPLICATE], "rejected",
                                             (json_int_t)pusher->rejected, "anomalies",
                                             (json_int_t)pusher->anomalies));
    else
        printf("%zu stored (%zu late, %zu corrected), %zu already there, %zu rejected; "
               "%zu anomalies\n",
               stored, count[ARRIVAL_LATE], count[ARRIVAL_CORRECTED], count[ARRIVAL_DUPLICATE],
               pusher->rejected, pusher->anomalies);
    if (pusher->unmodelled)
        log_line("readings with no model to judge them: %zu", pusher->unmodelled);
    if (pusher->rejected)
        log_line("the first was rejected because %s", pusher->first_rejection.message);
    return stored || count[ARRIVAL_DUPLICATE] ||
           error_fail(error, ERROR_FAILED, "no reading could be stored");
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct pusher pusher = {0};
    struct table_options options;
    struct event_log log = {0};
    double patience = USUAL_PATIENCE;
    struct feed feed = {0};
    bool sound = arguments_number(arguments, "patience", 0, 1e6, &patience, error) &&
                 sender_open(&pusher.sender, arguments, patience, error) &&
                 table_file_options(arguments, &options, error) &&
                 feed_open(&feed, arguments, &options, error) &&
                 (feed_is_in_order(&feed) || feed_sort(&feed, error)) &&
                 events_read_all(&log, arguments, &options, error) &&
                 send_entries(&pusher, &log, &feed, error) &&
                 send_readings(&pusher, &feed, error) &&
                 report(&pusher, arguments_get(arguments, "json"), error);
    feed_close(&feed);
    event_log_clear(&log);
    buffer_free(&pusher.part);
    sender_close(&pusher.sender);
    return sound;
}

const struct command command_push = {
    .name = "push",
    .usage = "FILE... --url URL [FLAG]...",
    .summary = "Send files of readings to a daemon, in time order, retrying safely",
    .flags = flags,
    .shared = TABLE_FLAGS,
    .run = run,
};
