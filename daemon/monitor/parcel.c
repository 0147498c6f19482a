#include "daemon/monitor/parcel.h"

#include "base/memory.h"
#include "daemon/monitor/packed.h"

enum {
    USUAL_VERDICT_BYTES = 220
};

struct parcel_row {
    double time;
    size_t number; /* as sent */
    size_t offset; /* of the packed reading, and later of its verdict */
    uint32_t verdict_length;
    bool is_rejected;
};

static void pack_batch(struct parcel *parcel, const struct readings *readings)
{
    parcel->power_in_percent |= readings->power_in_percent;
    for (size_t row = 0; row < readings->count; row++) {
        double before = parcel->count ? parcel->rows[parcel->count - 1].time : -INFINITY;
        double time = readings_value_or(readings, row, FIELD_TIME, before);
        parcel->is_out_of_order |= time < before;
        parcel->rows = memory_grow(parcel->rows, parcel->count, sizeof *parcel->rows);
        parcel->rows[parcel->count] =
            (struct parcel_row){time, parcel->count, parcel->packed.length};
        parcel->count++;
        packed_append(&parcel->packed, readings, row);
    }
}

static int by_time(const void *left, const void *right)
{
    const struct parcel_row *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->number < b->number ? -1 : 1;
}

size_t parcel_bytes(const struct parcel *parcel)
{
    return 2 * parcel->packed.length + parcel->count * (sizeof *parcel->rows + USUAL_VERDICT_BYTES);
}

static bool add_slices(struct parcel *parcel, const struct body *body, size_t most_bytes,
                       struct error *error)
{
    struct readings readings;
    for (size_t slice = 0; slice < body->slice_count; slice++) {
        for (struct cursor cursor = body->slices[slice]; cursor.at < cursor.end;) {
            if (!body_read(body, &cursor, &readings, error))
                return false;
            pack_batch(parcel, &readings);
            if (parcel_bytes(parcel) > most_bytes)
                return error_fail(error, ERROR_TOO_LARGE,
                                  "the verdicts on over %zu readings would pass the limit of %zu "
                                  "bytes; send them in parts",
                                  parcel->count - 1, most_bytes);
        }
    }
    return true;
}

bool parcel_add(struct parcel *parcel, const struct body *body, size_t most_bytes,
                struct error *error)
{
    size_t count = parcel->count, length = parcel->packed.length;
    if (add_slices(parcel, body, most_bytes, error))
        return true;
    parcel->count = count;
    parcel->packed.length = length;
    return false;
}

void parcel_seal(struct parcel *parcel)
{
    if (parcel->is_out_of_order && parcel->count)
        qsort(parcel->rows, parcel->count, sizeof *parcel->rows, by_time);
    scoring_open_reply(parcel->form, &parcel->verdicts);
}

bool parcel_pack(struct parcel *parcel, const struct body *body, size_t most_bytes,
                 struct error *error)
{
    parcel->form = body->form;
    if (!parcel_add(parcel, body, most_bytes, error))
        return false;
    parcel_seal(parcel);
    return true;
}

struct span parcel_packed_row(const struct parcel *parcel, size_t row, struct span *asset)
{
    size_t offset = parcel->rows[row].offset;
    struct span whole = {parcel->packed.data + offset, parcel->packed.length - offset},
                rest = whole;
    *asset = span_of("");
    packed_take(&rest, asset);
    return (struct span){whole.data, whole.length - rest.length};
}

bool parcel_adopt(struct parcel *parcel, struct span packed)
{
    buffer_append(&parcel->packed, packed.data, packed.length);
    for (struct span rest = packed, asset; rest.length; parcel->count++) {
        parcel->rows = memory_grow(parcel->rows, parcel->count, sizeof *parcel->rows);
        parcel->rows[parcel->count] =
            (struct parcel_row){0, parcel->count, packed.length - rest.length};
        if (!packed_take(&rest, &asset))
            return false;
    }
    return true;
}

struct parcel_verdict parcel_verdict(const struct parcel *parcel, size_t row)
{
    const struct parcel_row *at = &parcel->rows[row];
    return (struct parcel_verdict){
        {parcel->verdicts.data + at->offset, at->verdict_length}, at->number, at->is_rejected};
}

/* Of the text from `start` to the end of the verdicts. */
static void note_verdict(struct parcel *parcel, size_t row, size_t start, bool is_rejected)
{
    parcel->rows[row].offset = start;
    parcel->rows[row].verdict_length = (uint32_t)(parcel->verdicts.length - start);
    parcel->rows[row].is_rejected = is_rejected;
    parcel->rejected += is_rejected;
}

void parcel_put_verdict(struct parcel *parcel, size_t row, struct span text, bool is_rejected)
{
    parcel->is_out_of_order |= row != parcel->answered++;
    buffer_append(&parcel->verdicts, text.data, text.length);
    note_verdict(parcel, row, parcel->verdicts.length - text.length, is_rejected);
}

void parcel_take(struct parcel *parcel, struct readings *readings, size_t most)
{
    readings_clear(readings);
    readings->power_in_percent = parcel->power_in_percent;
    while (parcel->taken < parcel->count && readings->count < most)
        packed_read(parcel->packed.data + parcel->rows[parcel->taken++].offset, readings);
}

struct span parcel_answer(struct parcel *parcel, const struct readings *readings, size_t row,
                          const struct verdict *verdict)
{
    tally_add(&parcel->tally, verdict);
    struct buffer *out = &parcel->verdicts;
    size_t start = out->length;
    verdict_write(out, scoring_style(parcel->form), readings, row, verdict);
    size_t end = out->length;
    note_verdict(parcel, parcel->answered++, start, verdict->status == STATUS_REJECTED);
    if (parcel->form != BODY_CSV)
        return (struct span){out->data + start, end - start - 1};
    /* The JSON borrows the room that the next row will take. */
    verdict_write(out, VERDICTS_AS_LINES, readings, row, verdict);
    struct span json = {out->data + end, out->length - end - 1};
    out->length = end;
    return json;
}

static void restore_order(struct parcel *parcel)
{
    struct buffer judged = parcel->verdicts;
    struct span *texts = memory_array(parcel->count, sizeof *texts);
    for (size_t i = 0; i < parcel->count; i++)
        texts[parcel->rows[i].number] = parcel_verdict(parcel, i).text;
    parcel->verdicts = (struct buffer){0};
    buffer_reserve(&parcel->verdicts, judged.length + 2);
    scoring_open_reply(parcel->form, &parcel->verdicts);
    for (size_t i = 0; i < parcel->count; i++)
        buffer_append(&parcel->verdicts, texts[i].data, texts[i].length);
    free(texts);
    buffer_free(&judged);
}

struct buffer parcel_reply(struct parcel *parcel)
{
    buffer_free(&parcel->packed);
    if (parcel->is_out_of_order)
        restore_order(parcel);
    scoring_close_reply(parcel->form, parcel->rejected, &parcel->verdicts);
    struct buffer reply = parcel->verdicts;
    parcel->verdicts = (struct buffer){0};
    return reply;
}

void parcel_clear(struct parcel *parcel)
{
    free(parcel->rows);
    buffer_free(&parcel->packed);
    buffer_free(&parcel->verdicts);
}
