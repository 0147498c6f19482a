#include "proto/scoring.h"

#include "base/parallel.h"
#include "models/judge/judge.h"

enum verdict_style scoring_style(enum body_form form)
{
    return form == BODY_CSV     ? VERDICTS_AS_CSV
           : form == BODY_ARRAY ? VERDICTS_AS_ITEMS
                                : VERDICTS_AS_LINES;
}

const char *scoring_media(enum body_form form)
{
    return form == BODY_CSV      ? "text/csv; charset=utf-8"
           : form == BODY_NDJSON ? "application/x-ndjson"
                                 : "application/json";
}

void scoring_open_reply(enum body_form form, struct buffer *out)
{
    if (form == BODY_CSV)
        verdicts_write_csv_header(out);
    if (form == BODY_ARRAY)
        buffer_append_text(out, "[");
}

/* Replaces the comma after the last item, or the line break after a lone verdict. */
void scoring_close_reply(enum body_form form, bool is_rejected, struct buffer *out)
{
    if (form == BODY_ARRAY) {
        out->length -= out->data[out->length - 1] == ',';
        buffer_append_text(out, "]\n");
    } else if (form == BODY_OBJECT && is_rejected) {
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
    buffer_reserve(out, guess > VERDICT_ROOM ? guess : VERDICT_ROOM);
    while (cursor.at < cursor.end) {
        if (!body_read(body, &cursor, &readings, error))
            return false;
        judge_readings(catalog, &readings, verdicts);
        verdicts_write(out, style, &readings, verdicts);
        for (size_t row = 0; row < readings.count; row++)
            tally_add(tally, &verdicts[row]);
        if (body->slice_count > 1)
            parallel_give_way();
    }
    return true;
}

bool scoring_reply(const struct body *body, size_t slice, const struct catalog *catalog,
                   struct buffer *out, struct tally *tally, struct error *error)
{
    if (slice == 0)
        scoring_open_reply(body->form, out);
    if (!score_slice(body, slice, catalog, scoring_style(body->form), out, tally, error))
        return false;
    if (slice + 1 == body->slice_count)
        scoring_close_reply(body->form, tally->status[STATUS_REJECTED], out);
    return true;
}
