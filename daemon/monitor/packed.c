#include "daemon/monitor/packed.h"

#include <glib.h>
#include <string.h>

/* Then come its numbers and those three texts. */
struct packed_head {
    uint32_t sent;
    uint8_t asset_length, model_length, rejection_length;
    uint8_t period_is_spacing;
};

_Static_assert(REJECTION_SIZE <= UINT8_MAX + 1, "a rejection's length is one byte");

void packed_append(struct buffer *packed, const struct readings *readings, size_t row)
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

void packed_read(const char *at, struct readings *readings)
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

bool packed_take(struct span *rest, struct span *asset)
{
    struct packed_head head;
    struct span part;
    if (!span_take(rest, sizeof head, &part))
        return false;
    memcpy(&head, part.data, sizeof head);
    return !(head.sent >> NUMBER_FIELDS) &&
           MAX(head.asset_length, head.model_length) <= sizeof((struct label){0}.text) &&
           span_take(rest, sizeof(double) * (size_t)__builtin_popcount(head.sent), &part) &&
           span_take(rest, head.asset_length, asset) &&
           span_take(rest, (size_t)head.model_length + head.rejection_length, &part);
}
