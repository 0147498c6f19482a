#include "daemon/cluster/heartbeat.h"

#include "daemon/cluster/wire.h"

uint64_t heartbeat_mark_settings(const struct settings *settings)
{
    struct buffer all = {0};
    word_append(&all, settings->retention);
    word_append(&all, settings->silent_after);
    wire_add_text(&all, settings->timezone);
    for (size_t i = 0; i < settings->webhook.count; i++)
        wire_add_text(&all, settings->webhook.item[i]);
    uint64_t mark =
        span_hash(buffer_span(&all), 0) >> 48; /* too short to betray a URL's password */
    buffer_free(&all);
    return mark;
}

void heartbeat_write(struct buffer *out, const struct heartbeat *beat, size_t partitions)
{
    word_append(out, beat->id);
    wire_add_text(out, beat->name);
    wire_add_text(out, beat->url);
    wire_add_text(out, beat->version);
    wire_add_real(out, beat->sent);
    word_append(out, beat->phase);
    word_append(out, beat->breaks);
    word_append(out, beat->settings_mark);
    for (size_t i = 0; i < partitions; i++) {
        word_append(out, (uint64_t)beat->holding[i]);
        word_append(out, beat->assets[i]);
    }
    word_append(out, partitions);
}

static void read_text(struct span *rest, char *out, size_t size)
{
    struct span text = wire_bytes(rest);
    text_format(out, size, "%.*s", (int)text.length, text.data);
}

bool heartbeat_read(struct span bytes, struct heartbeat *beat, size_t partitions)
{
    beat->id = wire_word(&bytes);
    read_text(&bytes, beat->name, sizeof beat->name);
    read_text(&bytes, beat->url, sizeof beat->url);
    read_text(&bytes, beat->version, sizeof beat->version);
    beat->sent = wire_real(&bytes);
    uint64_t phase = wire_word(&bytes);
    beat->phase = (enum phase)MIN(phase, PHASE_GONE);
    beat->breaks = (unsigned)wire_word(&bytes);
    beat->settings_mark = wire_word(&bytes);
    for (size_t i = 0; i < partitions; i++) {
        beat->holding[i] = (int64_t)wire_word(&bytes);
        beat->assets[i] = wire_word(&bytes);
    }
    return wire_word(&bytes) == partitions;
}
