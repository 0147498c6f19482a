#include "daemon/cluster/bucket.h"

#include <glib.h>
#include <string.h>

#include "proto/json/document.h"

enum {
    MOST_LOOKS = 100, /* for a revision that a replica does not have yet */
    LOOK_MICROSECONDS = 20000,
};

static struct channel channel_of(struct bus *bus, const char *key)
{
    struct channel channel = layout_channel(bus, CHANNEL_BUCKET, 0);
    g_strlcat(channel.subject, ".", sizeof channel.subject);
    g_strlcat(channel.subject, key, sizeof channel.subject);
    return channel;
}

json_t *bucket_get(struct bus *bus, const char *key, struct error *error)
{
    struct channel channel = channel_of(bus, key);
    struct stored stored;
    if (!jetstream_get_last(&channel, &stored, error))
        return NULL;
    json_t *value = document_read(stored.message.data, 1, error);
    bus_message_clear(&stored.message);
    return value;
}

bool bucket_put(struct bus *bus, const char *key, json_t *value, bool only_new, int64_t *revision,
                struct error *error)
{
    struct channel channel = channel_of(bus, key);
    struct buffer text = {0};
    document_write(&text, value, JSON_COMPACT);
    bool is_put = jetstream_append(&channel, buffer_span(&text), only_new ? 0 : ANY_SEQUENCE,
                                   revision, error);
    buffer_free(&text);
    return is_put;
}

static bool visit_batch(struct stream_reader *reader, bucket_visitor *visit, void *context,
                        struct error *error)
{
    size_t prefix = strlen(reader->channel.subject);
    for (const struct stored *at = reader->batch; at < reader->batch + reader->count; at++) {
        const char *subject = bus_header(&at->message, "Nats-Subject");
        json_t *value = json_loadb(at->message.data.data, at->message.data.length, 0, NULL);
        bool is_taken = !value || !subject || strlen(subject) < prefix ||
                        visit(context, subject + prefix, value, error);
        json_decref(value);
        if (!is_taken)
            return false;
        reader->next = at->sequence + 1;
    }
    return true;
}

bool bucket_pull(struct bus *bus, int64_t *seen, int64_t revision, bucket_visitor *visit,
                 void *context, struct error *error)
{
    struct stream_reader reader = {channel_of(bus, ""), *seen + 1};
    bool is_sound =
        revision != BUCKET_NEWEST || jetstream_last_sequence(&reader.channel, &revision, error);
    for (int looks = 1; is_sound; looks += !reader.count) {
        is_sound = jetstream_read(&reader, error) && visit_batch(&reader, visit, context, error);
        if (!is_sound || reader.count)
            continue;
        if (reader.next > revision)
            break;
        is_sound = looks < MOST_LOOKS ||
                   error_fail(error, ERROR_CLUSTER, "JetStream's replicas are behind");
        g_usleep(LOOK_MICROSECONDS);
    }
    *seen = reader.next - 1;
    jetstream_reader_clear(&reader);
    return is_sound;
}
