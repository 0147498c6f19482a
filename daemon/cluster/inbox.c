#include "daemon/cluster/inbox.h"

#include "base/log.h"
#include "base/memory.h"
#include "daemon/cluster/deposits.h"
#include "daemon/cluster/partition.h"
#include "daemon/cluster/relay.h"
#include "daemon/cluster/routine.h"
#include "proto/json/document.h"

enum {
    ENOUGH_BYTES = 16 * 1024 * 1024, /* for a parcel */
    MOST_QUOTED_BYTES = 64 * 1024,
};

static const double LOOK_SECONDS = 0.04, RETRY_SECONDS = 0.25;
static const double PURGE_SECONDS = 0.5; /* so a new reader repeats at most this much */

struct inbox {
    struct cluster *cluster;
    struct routine routine;
    struct stream_reader reader;
    struct channel rejected;
    int64_t purged;
    double last_purge, last_warning;
    struct error complaint;
};

/* What came of one message. */
struct fate {
    size_t end_row; /* in the parcel, as sent */
    size_t rejected;
    char *reason; /* NULL if all is well */
};

static bool pack(const struct settings *settings, struct span text, struct parcel *parcel,
                 struct error *error)
{
    struct body body = {
        .limits = {settings->max_reading, (unsigned)settings->max_depth, settings->max_body}};
    buffer_append(&body.text, text.data, text.length);
    bool is_packed =
        body_unpack(&body, error) &&
        (body_is_json(&body) ||
         error_fail(error, ERROR_BAD_JSON, "it is not JSON; send an object, an array or NDJSON")) &&
        body_open(&body, NULL, error) && parcel_add(parcel, &body, settings->max_in_flight, error);
    body_close(&body);
    return is_packed;
}

static int holds_row(const void *row, const void *item)
{
    const struct fate *fate = item;
    size_t number = *(const size_t *)row;
    return number >= fate->end_row ? 1 : number < fate[-1].end_row ? -1 : 0;
}

/* `fates` has an empty one before its first. */
static void note_rejections(const struct parcel *parcel, struct fate *fates, size_t count)
{
    for (size_t row = 0; row < parcel->count; row++) {
        struct parcel_verdict verdict = parcel_verdict(parcel, row);
        struct fate *fate = verdict.is_rejected
                                ? bsearch(&verdict.number, fates, count, sizeof *fates, holds_row)
                                : NULL;
        if (!fate || fate->rejected++)
            continue;
        json_t *json = json_loadb(verdict.text.data, verdict.text.length, 0, NULL);
        const char *reason = json_string_value(json_object_get(json, "error"));
        fate->reason = memory_copy_text(reason ? reason : "it is rejected");
        json_decref(json);
    }
}

static json_t *valid_text(const char *text, size_t length)
{
    char *valid = g_utf8_make_valid(text, (gssize)length);
    json_t *json = json_string(valid);
    g_free(valid);
    return json;
}

static bool set_aside(struct inbox *inbox, const struct stored *stored, const struct fate *fate,
                      size_t rows, struct error *error)
{
    struct span body = stored->message.data;
    const char *subject = bus_header(&stored->message, "Nats-Subject");
    size_t quoted =
        MIN(MIN(body.length, MOST_QUOTED_BYTES), bus_part_bytes(inbox->rejected.bus) / 8);
    struct buffer text = {0};
    document_write(
        &text,
        json_pack("{so so ss sI so sI}", "time", document_time((double)time(NULL)), "subject",
                  valid_text(subject ? subject : "", subject ? strlen(subject) : 0), "error",
                  fate->reason, "stored", (json_int_t)(rows - fate->rejected), "body",
                  valid_text(body.data, quoted), "bytes", (json_int_t)body.length),
        JSON_COMPACT);
    char id[24];
    text_format(id, sizeof id, "%lld", (long long)stored->sequence);
    bool is_repeat, is_kept = jetstream_append_once(&inbox->rejected, buffer_span(&text), id,
                                                    &is_repeat, error);
    buffer_free(&text);
    inbox->cluster->set_aside += is_kept && !is_repeat;
    if (is_kept && routine_clock() - inbox->last_warning > 10) {
        inbox->last_warning = routine_clock();
        log_warning("a message from NATS is set aside, at /api/v1/cluster/rejected: %s",
                    fate->reason);
    }
    return is_kept;
}

/* Judges messages from `first` as one parcel. Returns how many, or 0 on failure. */
static size_t judge(struct inbox *inbox, const struct stored *first, size_t most,
                    struct error *error)
{
    struct parcel parcel = {BODY_NDJSON};
    struct fate *all = memory_array(most + 1, sizeof *all), *fates = all + 1;
    size_t count = 0;
    for (; count < most && parcel_bytes(&parcel) < ENOUGH_BYTES; count++) {
        if (!pack(inbox->cluster->settings, first[count].message.data, &parcel, error))
            fates[count].reason = memory_copy_text(error->message);
        fates[count].end_row = parcel.count;
    }
    parcel_seal(&parcel);
    bool is_done = relay_run(inbox->cluster, &parcel, error);
    if (is_done)
        note_rejections(&parcel, fates, count);
    for (size_t i = 0; i < count; i++) {
        if (is_done && fates[i].reason)
            is_done =
                set_aside(inbox, &first[i], &fates[i], fates[i].end_row - all[i].end_row, error);
        free(fates[i].reason);
    }
    free(all);
    parcel_clear(&parcel);
    return is_done ? count : 0;
}

static bool read_batch(struct inbox *inbox, struct error *error)
{
    struct stream_reader *reader = &inbox->reader;
    if (!jetstream_read(reader, error))
        return false;
    for (size_t done = 0, count; done < reader->count; done += count) {
        if (!(count = judge(inbox, reader->batch + done, reader->count - done, error)))
            return false;
        reader->next = reader->batch[done + count - 1].sequence + 1;
    }
    if (reader->next == inbox->purged || routine_clock() - inbox->last_purge < PURGE_SECONDS)
        return true;
    inbox->last_purge = routine_clock();
    if (!jetstream_purge(&reader->channel, reader->next, false, error))
        return false;
    inbox->purged = reader->next;
    return true;
}

static double step(void *context)
{
    struct inbox *inbox = context;
    struct cluster *cluster = inbox->cluster;
    if (!cluster->partitions[FIRST_PARTITION].claim || cluster->is_leaving ||
        !members_has_lease(cluster->members))
        return RETRY_SECONDS;
    struct error error;
    bool is_done = read_batch(inbox, &error);
    routine_complain(&inbox->complaint, "judge the readings that came by NATS",
                     is_done ? NULL : &error);
    return !is_done ? RETRY_SECONDS : inbox->reader.count ? 0 : LOOK_SECONDS;
}

struct inbox *inbox_start(struct cluster *cluster)
{
    struct inbox *inbox = memory_array(1, sizeof *inbox);
    inbox->cluster = cluster;
    inbox->reader.channel = layout_channel(cluster->bus, CHANNEL_INBOX, 0);
    inbox->rejected = layout_channel(cluster->bus, CHANNEL_REJECTED, 0);
    routine_start(&inbox->routine, "inbox", step, inbox);
    return inbox;
}

void inbox_stop(struct inbox *inbox)
{
    routine_free(&inbox->routine);
    if (inbox->reader.next != inbox->purged)
        jetstream_purge(&inbox->reader.channel, inbox->reader.next, false, &(struct error){0});
    jetstream_reader_clear(&inbox->reader);
    free(inbox);
}
