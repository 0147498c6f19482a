#include "proto/text/source.h"

#include <stdint.h>

#include "base/memory.h"
#include "proto/text/json_rows.h"

enum {
    WINDOW_BYTES = 4 * 1024 * 1024
};

struct source {
    struct origin *origin; /* NULL once the text is held */
    struct decoder decoder;
    struct json_rows *json; /* NULL for CSV */
    struct source_form form;
    struct buffer window;
    bool is_at_start, is_at_end;
};

static bool widen(struct source *source, size_t bytes, struct error *error)
{
    struct buffer *window = &source->window;
    while (!source->is_at_end && window->length < bytes) {
        size_t before = window->length;
        if (!(source->json ? json_rows_read(source->json, window, error)
                           : decoder_read(&source->decoder, window, error)))
            return false;
        source->is_at_end = window->length == before;
        source->form.is_gzip = source->decoder.bytes.inflater;
        if (source->decoder.encoding)
            source->form.encoding = source->decoder.encoding;
    }
    return true;
}

static void restart(struct source *source)
{
    origin_rewind(source->origin);
    decoder_clear(&source->decoder);
    if (source->json)
        json_rows_restart(source->json);
    source->window.length = 0;
    source->is_at_start = source->is_at_end = false;
}

static struct source *create(struct origin *origin)
{
    struct source *source = memory_array(1, sizeof *source);
    source->decoder.bytes.origin = source->origin = origin;
    return source;
}

/* Leaves the window at the start, and perhaps narrow. */
static bool find_form(struct source *source, struct error *error)
{
    if (!widen(source, 1, error))
        return false;
    source->form.is_json = json_rows_suit(source_window(source));
    if (source->form.is_json) {
        restart(source);
        if (!(source->json = json_rows_open(&source->decoder, error)))
            return false;
        restart(source);
    }
    source->is_at_start = true;
    return true;
}

struct source *source_open(const char *path, struct error *error)
{
    struct origin *origin = origin_open(path, error);
    if (!origin)
        return NULL;
    struct source *source = create(origin);
    buffer_reserve(&source->window, WINDOW_BYTES + 4 * ORIGIN_CHUNK);
    if (find_form(source, error) && source_rewind(source, error))
        return source;
    source_close(source);
    return NULL;
}

static void let_go_of_origin(struct source *source)
{
    json_rows_close(source->json);
    decoder_clear(&source->decoder);
    origin_close(source->origin);
    source->json = NULL;
    source->origin = NULL;
}

bool source_hold(struct source *source, size_t limit, struct error *error)
{
    if (!source->is_at_start)
        restart(source);
    source->is_at_start = true;
    if (!widen(source, limit + 1, error))
        return false;
    if (source->window.length > limit)
        return error_fail(error, ERROR_TOO_LARGE, "its text is over the limit of %zu bytes", limit);
    let_go_of_origin(source);
    return true;
}

bool source_unpack(struct buffer *bytes, size_t limit, struct error *error)
{
    if (encoding_is_plain(buffer_span(bytes)))
        return true;
    struct source *source = create(origin_of_memory(buffer_span(bytes)));
    bool sound = source_hold(source, limit, error);
    if (sound) {
        buffer_free(bytes);
        *bytes = source->window;
        source->window = (struct buffer){0};
    }
    source_close(source);
    return sound;
}

struct source *source_of_bytes(struct buffer *bytes, size_t limit, struct error *error)
{
    struct span text = buffer_span(bytes);
    if (encoding_is_plain(text) && !json_rows_suit(text)) {
        struct source held = {.window = *bytes, .is_at_start = true, .is_at_end = true};
        *bytes = (struct buffer){0};
        return memory_copy(&held, sizeof held);
    }
    /* Unpacked first, so that the limit also bounds the search for JSON's keys. */
    struct source *source = NULL;
    if (source_unpack(bytes, limit, error)) {
        source = create(origin_of_memory(buffer_span(bytes)));
        if (!find_form(source, error) || !source_hold(source, limit, error)) {
            source_close(source);
            source = NULL;
        }
    }
    buffer_free(bytes);
    return source;
}

struct span source_window(const struct source *source)
{
    return buffer_span(&source->window);
}

bool source_is_at_end(const struct source *source)
{
    return source->is_at_end;
}

bool source_rewind(struct source *source, struct error *error)
{
    if (!source->is_at_start)
        restart(source);
    source->is_at_start = true;
    return widen(source, WINDOW_BYTES, error);
}

bool source_slide(struct source *source, size_t bytes, struct error *error)
{
    buffer_drop(&source->window, bytes);
    source->is_at_start = false;
    return widen(source, WINDOW_BYTES, error);
}

void source_rest(struct source *source)
{
    if (!source->origin)
        return;
    restart(source);
    origin_rest(source->origin);
    buffer_free(&source->window);
}

struct source_form source_form(const struct source *source)
{
    return source->form;
}

void source_close(struct source *source)
{
    if (!source)
        return;
    let_go_of_origin(source);
    buffer_free(&source->window);
    free(source);
}
