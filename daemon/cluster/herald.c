#include "daemon/cluster/herald.h"

#include "base/log.h"
#include "base/memory.h"
#include "daemon/cluster/layout.h"
#include "daemon/cluster/routine.h"
#include "daemon/monitor/news.h"

enum {
    MOST_WAITING_BYTES = 64 * 1024 * 1024,
    ID_SIZE = 65,
};

static const double GATHER_SECONDS = 0.025, RETRY_SECONDS = 0.25;

struct herald {
    struct channel news;
    bool only_anomalies;
    struct routine routine;
    struct queue waiting; /* of buffers */
    atomic_size_t waiting_bytes, dropped;

    /* Its thread's own. */
    struct buffer unsent; /* lines that the stream of news has yet to take */
    struct buffer batch;  /* taken from those; it is sent unchanged until it is stored */
    char *batch_id;
};

/* The subject ends in the asset, with "_" for each character that a subject or a topic may lack. */
static void publish(const struct herald *herald, enum lane lane, const struct news_item *item)
{
    char subject[SUBJECT_SIZE];
    char *at = stpcpy(subject, lane == LANE_ALARMS ? "solvane.alarms." : "solvane.verdicts.");
    for (size_t i = 0; i < MIN(item->asset.length, MAX_ASSET_BYTES); i++) {
        char c = item->asset.data[i];
        *at++ = (char)(g_ascii_isalnum(c) || c == '-' || c & 0x80 ? c : '_');
    }
    *at = '\0';
    bus_send_soon(herald->news.bus, subject, item->json);
}

/* Takes as many lines as fit, and returns them. */
static struct span make_batch(const struct herald *herald, enum lane lane, struct span *lines,
                              struct buffer *batch)
{
    struct span taken = {lines->data, 0}, rest = *lines;
    size_t most_bytes = bus_part_bytes(herald->news.bus);
    for (int count = 0; count < HERALD_MOST_ITEMS && rest.length; count++) {
        span_take_line(&rest);
        if (count && lines->length - rest.length > most_bytes)
            break;
        taken.length = lines->length - rest.length;
    }
    span_take(lines, taken.length, &taken);
    batch->length = 0;
    buffer_append(batch, &(char){(char)lane}, 1);
    buffer_append(batch, taken.data, taken.length);
    return taken;
}

bool herald_tell_alarms(struct herald *herald, double made, struct span lines, struct error *error)
{
    struct buffer batch = {0};
    bool is_told = true;
    while (is_told && lines.length) {
        struct span taken = make_batch(herald, LANE_ALARMS, &lines, &batch);
        char *id = g_compute_hmac_for_data(G_CHECKSUM_SHA256, (const guchar *)&made, sizeof made,
                                           (const guchar *)taken.data, taken.length);
        bool is_repeat;
        is_told = jetstream_append_once(&herald->news, buffer_span(&batch), id, &is_repeat, error);
        for (struct news_item item; is_told && !is_repeat && news_read(&taken, &item);)
            publish(herald, LANE_ALARMS, &item);
        g_free(id);
    }
    buffer_free(&batch);
    return is_told;
}

void herald_tell_verdicts(struct herald *herald, struct buffer *lines)
{
    if (!lines->length || herald->waiting_bytes > MOST_WAITING_BYTES) {
        herald->dropped += lines->length;
        buffer_free(lines);
        return;
    }
    herald->waiting_bytes += lines->length;
    queue_push(&herald->waiting, memory_copy(lines, sizeof *lines));
    *lines = (struct buffer){0};
}

static void take_in(struct herald *herald, struct buffer *lines)
{
    struct span rest = buffer_span(lines);
    const char *start = rest.data;
    for (struct news_item item; news_read(&rest, &item); start = rest.data) {
        if (herald->only_anomalies && !item.is_anomaly)
            continue;
        publish(herald, LANE_VERDICTS, &item);
        if (herald->unsent.length > MOST_WAITING_BYTES)
            herald->dropped++;
        else
            buffer_append(&herald->unsent, start, (size_t)(rest.data - start));
    }
    herald->waiting_bytes -= lines->length;
    buffer_free(lines);
    free(lines);
}

static bool send_batches(struct herald *herald)
{
    struct span rest = buffer_span(&herald->unsent);
    bool is_sent = true;
    while (is_sent && (herald->batch_id || rest.length)) {
        if (!herald->batch_id) {
            make_batch(herald, LANE_VERDICTS, &rest, &herald->batch);
            herald->batch_id = g_uuid_string_random();
        }
        is_sent = jetstream_append_once(&herald->news, buffer_span(&herald->batch),
                                        herald->batch_id, &(bool){false}, &(struct error){0});
        if (is_sent)
            g_clear_pointer(&herald->batch_id, g_free);
    }
    if (rest.length < herald->unsent.length)
        buffer_drop(&herald->unsent, herald->unsent.length - rest.length);
    return is_sent;
}

static double step(void *context)
{
    struct herald *herald = context;
    size_t left = herald->waiting_bytes;
    for (struct buffer *lines; left && (lines = queue_pop(&herald->waiting, 0));) {
        left -= MIN(left, lines->length);
        take_in(herald, lines);
    }
    if (!send_batches(herald))
        return RETRY_SECONDS;
    if (atomic_exchange(&herald->dropped, 0))
        log_warning("some verdicts were stored but not published, as NATS did not keep up");
    return GATHER_SECONDS;
}

struct herald *herald_start(struct bus *bus, const struct settings *settings)
{
    struct herald *herald = memory_array(1, sizeof *herald);
    herald->news = layout_channel(bus, CHANNEL_NEWS, 0);
    herald->only_anomalies = settings->publish_only_anomalies;
    queue_start(&herald->waiting);
    routine_start(&herald->routine, "herald", step, herald);
    return herald;
}

void herald_stop(struct herald *herald)
{
    routine_free(&herald->routine);
    step(herald);
    queue_clear(&herald->waiting, NULL);
    buffer_free(&herald->unsent);
    buffer_free(&herald->batch);
    g_free(herald->batch_id);
    free(herald);
}
