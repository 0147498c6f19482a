#include "proto/scoring.h"

#include "models/judge/judge.h"

enum {
    ROOM_FOR_ONE = 1000 /* holds any verdict but a rejection, and is quick for malloc() to find */
};

/* Replaces the comma after the last item, or the line break after a lone verdict. */
static void close_reply(const struct body *body, const struct tally *tally, struct buffer *out)
{
    if (body->form == BODY_ARRAY) {
        out->length -= out->data[out->length - 1] == ',';
        buffer_append_text(out, "]\n");
    } else if (body->form == BODY_OBJECT && tally->status[STATUS_REJECTED]) {
        /* It goes out with an error status, and every error has a code. */
        out->length -= sizeof "}\n" - 1;
        buffer_append_text(out, ",\"code\":\"");
        buffer_append_text(out, error_word(ERROR_REJECTED));
        buffer_append_text(out, "\"}\n");
    }
}

static bool score_slice(const struct body *body, size_t slice, const struct catalog *catalog,
                        enum verdict_style style, struct buffer *out, struct tally *tally,
                        struct error *error)
{
    struct readings readings;
    struct verdict verdicts[BATCH_ROWS];
    struct cursor cursor = body->slices[slice];
    /* A verdict is seldom more than twice as long as its reading. */
    size_t guess = 2 * (size_t)(cursor.end - cursor.at);
    buffer_reserve(out, guess > ROOM_FOR_ONE ? guess : ROOM_FOR_ONE);
    while (cursor.at < cursor.end) {
        if (!body_read(body, &cursor, &readings, error))
            return false;
        judge_readings(catalog, &readings, verdicts);
        verdicts_write(out, style, &readings, verdicts);
        for (size_t row = 0; row < readings.count; row++)
            tally_add(tally, &verdicts[row]);
    }
    return true;
}

bool scoring_reply(const struct body *body, size_t slice, const struct catalog *catalog,
                   struct buffer *out, struct tally *tally, struct error *error)
{
    enum verdict_style style = body->form == BODY_CSV     ? VERDICTS_AS_CSV
                               : body->form == BODY_ARRAY ? VERDICTS_AS_ITEMS
                                                          : VERDICTS_AS_LINES;
    if (slice == 0 && style == VERDICTS_AS_CSV)
        verdicts_write_csv_header(out);
    if (slice == 0 && style == VERDICTS_AS_ITEMS)
        buffer_append_text(out, "[");
    if (!score_slice(body, slice, catalog, style, out, tally, error))
        return false;
    if (slice + 1 == body->slice_count)
        close_reply(body, tally, out);
    return true;
}
