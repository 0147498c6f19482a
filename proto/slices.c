#include "proto/slices.h"

#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "proto/json/json_forms.h"
#include "proto/json/scanner.h"

enum {
    STRETCHES = 8,
    LEAST_STRETCH = 2 * SLICE_BYTES,
};

/* A part of the body that one thread cuts. */
struct stretch {
    struct body cut; /* shares the body's text, and has slices of its own */
    struct cursor whole, rest;
    const char *start, *stop;
    bool is_sound;
};

void slices_add(struct body *body, struct cursor slice)
{
    body->slices = memory_grow(body->slices, body->slice_count, sizeof *body->slices);
    body->slices[body->slice_count++] = slice;
}

static bool skip_reading(const struct body *body, struct cursor whole, struct cursor *cursor,
                         struct error *error)
{
    if (body->form == BODY_ARRAY)
        return json_array_skip(whole, cursor, &body->limits, error);
    if (body->form == BODY_NDJSON)
        json_next_line(cursor);
    else
        csv_skip(cursor, body->table->sheet.delimiter);
    return true;
}

/* Cuts until a reading starts at `stop` or after it. */
static bool cut_until(struct body *body, struct cursor whole, struct cursor *rest, const char *stop,
                      struct error *error)
{
    while (rest->at < stop) {
        struct cursor slice = *rest;
        for (int i = 0; i < SLICE_READINGS && rest->at < stop && rest->at - slice.at < SLICE_BYTES;
             i++)
            if (!skip_reading(body, whole, rest, error))
                return false;
        slice.end = rest->at;
        slices_add(body, slice);
        parallel_give_way();
    }
    return true;
}

/* The next brace that follows "}," and so may open an item, or else the end. */
static const char *guess_item(const char *at, const char *end)
{
    for (; (at = memchr(at, '}', (size_t)(end - at))); at++) {
        struct scanner scanner = {at + 1, end};
        if (scanner_take(&scanner, ',') && scanner_peek(&scanner) == '{')
            return scanner.at;
    }
    return end;
}

static void cut_stretch(void *context, size_t index)
{
    struct stretch *stretch = (struct stretch *)context + index;
    struct error unused;
    stretch->is_sound =
        cut_until(&stretch->cut, stretch->whole, &stretch->rest, stretch->stop, &unused);
}

/*
 * Checking an array takes a third as long as scoring it, so its stretches are checked side by side,
 * from guessed starts. A guess was right if the sound stretch before it ends there. `rest` moves
 * past those, and leaves any fault or wrong guess to be met in order.
 */
static void cut_array_ahead(struct body *body, struct cursor whole, struct cursor *rest)
{
    struct stretch stretches[STRETCHES];
    size_t length = (size_t)(rest->end - rest->at),
           count = MIN(length / LEAST_STRETCH, (size_t)STRETCHES);
    const char *start = rest->at;
    for (size_t i = 0; i < count; i++) {
        const char *share = rest->at + length * (i + 1) / count;
        const char *stop = guess_item(MAX(start, share), rest->end);
        stretches[i] = (struct stretch){*body, whole, {start, rest->end, rest->line}, start, stop};
        start = stop;
    }
    parallel_for(count, cut_stretch, stretches);
    for (struct stretch *stretch = stretches; stretch < stretches + count; stretch++) {
        if (stretch->is_sound && stretch->start == rest->at) {
            for (size_t i = 0; i < stretch->cut.slice_count; i++)
                slices_add(body, stretch->cut.slices[i]);
            *rest = stretch->rest;
        }
        free(stretch->cut.slices);
    }
}

bool slices_cut(struct body *body, struct cursor whole, struct cursor rest, struct error *error)
{
    /* A short text is read just once, and an error in it still comes before any reply. */
    if (rest.end - rest.at <= SLICE_BYTES) {
        slices_add(body, rest);
        return true;
    }
    if (body->form == BODY_ARRAY)
        cut_array_ahead(body, whole, &rest);
    return cut_until(body, whole, &rest, rest.end, error);
}
