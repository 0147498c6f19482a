#include "daemon/monitor/parcel.h"

#include <string.h>

#include "base/memory.h"

enum {
    USUAL_VERDICT_BYTES = 220
};

struct parcel_row {
    double time;
    size_t number; /* as sent */
    size_t offset; /* of the packed reading, and later of its verdict */
};

/* Then come its numbers and those three texts. */
struct packed_head {
    uint32_t sent;
    uint8_t asset_length, model_length, rejection_length;
    bool period_is_spacing;
};

_Static_assert(REJECTION_SIZE <= UINT8_MAX + 1, "a rejection's length is one byte");

static void pack_row(struct buffer *packed, const struct readings *readings, size_t row)
{
    struct reading_values values;
    readings_get_values(readings, row, &values);
    struct packed_head head = {
        values.sent,
        readings_has(readings, row, FIELD_ASSET) ? readings->asset[row].length : 0,
        readings_has(readings, row, FIELD_MODEL) ? readings->model[row].length : 0,
        readings->rejected[row] ? (uint8_t)strlen(readings->rejection[row]) : 0,
        readings->period_is_spacing[row],
    };
    char *at = buffer_reserve(packed, sizeof head + sizeof values + 2 * sizeof(struct label) +
                                          REJECTION_SIZE);
    at = mempcpy(at, &head, sizeof head);
    for (uint32_t left = head.sent; left; left &= left - 1)
        at = mempcpy(at, &values.value[__builtin_ctz(left)], sizeof(double));
    at = mempcpy(at, readings->asset[row].text, head.asset_length);
    at = mempcpy(at, readings->model[row].text, head.model_length);
    at = mempcpy(at, readings->rejection[row], head.rejection_length);
    packed->length = (size_t)(at - packed->data);
}

static const char *unpack_label(const char *at, uint8_t length, struct label *label)
{
    label->length = length;
    memcpy(label->text, at, length);
    return at + length;
}

static void unpack_row(const char *at, struct readings *readings)
{
    struct packed_head head;
    memcpy(&head, at, sizeof head);
    at += sizeof head;
    struct reading_values values;
    values.sent = head.sent;
    for (uint32_t left = head.sent; left; left &= left - 1, at += sizeof(double))
        memcpy(&values.value[__builtin_ctz(left)], at, sizeof(double));
    size_t row = readings_add(readings);
    readings_set_values(readings, row, &values);
    readings->period_is_spacing[row] = head.period_is_spacing;
    readings->present[row] |= (head.asset_length ? FIELD_BIT(FIELD_ASSET) : 0) |
                              (head.model_length ? FIELD_BIT(FIELD_MODEL) : 0);
    at = unpack_label(at, head.asset_length, &readings->asset[row]);
    at = unpack_label(at, head.model_length, &readings->model[row]);
    if (head.rejection_length)
        readings_reject(readings, row, "%.*s", head.rejection_length, at);
}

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
        pack_row(&parcel->packed, readings, row);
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

bool parcel_pack(struct parcel *parcel, const struct body *body, size_t most_bytes,
                 struct error *error)
{
    parcel->form = body->form;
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
    if (parcel->is_out_of_order)
        qsort(parcel->rows, parcel->count, sizeof *parcel->rows, by_time);
    scoring_open_reply(parcel->form, &parcel->verdicts);
    return true;
}

void parcel_take(struct parcel *parcel, struct readings *readings, size_t most)
{
    readings_clear(readings);
    readings->power_in_percent = parcel->power_in_percent;
    while (parcel->taken < parcel->count && readings->count < most)
        unpack_row(parcel->packed.data + parcel->rows[parcel->taken++].offset, readings);
}

struct span parcel_answer(struct parcel *parcel, const struct readings *readings, size_t row,
                          const struct verdict *verdict)
{
    tally_add(&parcel->tally, verdict);
    struct buffer *out = &parcel->verdicts;
    size_t start = parcel->rows[parcel->answered++].offset = out->length;
    verdict_write(out, scoring_style(parcel->form), readings, row, verdict);
    size_t end = out->length;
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
    for (size_t i = parcel->count, end = judged.length; i-- > 0; end = parcel->rows[i].offset)
        texts[parcel->rows[i].number] =
            (struct span){judged.data + parcel->rows[i].offset, end - parcel->rows[i].offset};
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
    scoring_close_reply(parcel->form, parcel->tally.status[STATUS_REJECTED], &parcel->verdicts);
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
