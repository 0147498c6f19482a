/* A message is two words, the number of the one before or 0 and the whole length, and then its
 * part. */
#include "daemon/cluster/blob.h"

#include <zlib.h>

#include "daemon/cluster/wire.h"

enum {
    MOST_BYTES = 1 << 30
};

bool blob_put(const struct channel *channel, struct span bytes, int64_t *first, int64_t *name,
              struct error *error)
{
    struct buffer deflated = {0}, message = {0};
    uLongf length = compressBound(bytes.length);
    bool is_put = compress2((Bytef *)buffer_reserve(&deflated, length), &length,
                            (const Bytef *)bytes.data, bytes.length, Z_BEST_SPEED) == Z_OK ||
                  error_fail(error, ERROR_FAILED, "out of memory");
    *name = 0;
    for (struct span rest = {deflated.data, length}; is_put && rest.length;) {
        bool is_first = !*name;
        struct span part = span_take_most(&rest, bus_part_bytes(channel->bus));
        message.length = 0;
        word_append(&message, (uint64_t)*name);
        word_append(&message, bytes.length);
        buffer_append(&message, part.data, part.length);
        is_put = jetstream_append(channel, buffer_span(&message), ANY_SEQUENCE, name, error);
        if (is_first && first)
            *first = *name;
    }
    buffer_free(&message);
    buffer_free(&deflated);
    return is_put;
}

static void prepend(struct buffer *buffer, struct span part)
{
    buffer_reserve(buffer, part.length + 1);
    memmove(buffer->data + part.length, buffer->data, buffer->length);
    memcpy(buffer->data, part.data, part.length);
    buffer->length += part.length;
}

bool blob_get(const struct channel *channel, int64_t name, struct buffer *bytes,
              struct error *error)
{
    struct buffer deflated = {0};
    uint64_t whole = 0;
    bool is_got = true;
    for (int64_t next = name; is_got && next > 0;) {
        struct stored stored;
        if (!(is_got = jetstream_get(channel, next, &stored, error)))
            break;
        struct span rest = stored.message.data;
        int64_t before = (int64_t)wire_word(&rest);
        next = before < next ? before : 0;
        whole = wire_word(&rest);
        prepend(&deflated, rest);
        bus_message_clear(&stored.message);
    }
    uLongf length = whole;
    bytes->length = 0;
    if (is_got &&
        (whole > MOST_BYTES || uncompress((Bytef *)buffer_reserve(bytes, whole + 1), &length,
                                          (const Bytef *)deflated.data, deflated.length) != Z_OK))
        is_got = error_fail(error, ERROR_NOT_FOUND, "message %lld of the stream %s is damaged",
                            (long long)name, channel->stream);
    bytes->length = is_got ? length : 0;
    buffer_free(&deflated);
    return is_got;
}
