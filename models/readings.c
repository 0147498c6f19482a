#include "models/readings.h"

#include <string.h>

#include "base/word.h"

void readings_reject(struct readings *readings, size_t row, const char *format, ...)
{
    if (readings->rejected[row])
        return;
    readings->rejected[row] = true;
    va_list arguments;
    va_start(arguments, format);
    text_vformat(readings->rejection[row], REJECTION_SIZE, format, arguments);
    va_end(arguments);
}

void readings_set_out_of_range(struct readings *readings, size_t row, enum field field)
{
    const struct field_row *rules = &fields[field];
    if (rules->sensor_of)
        readings->impossible[row] |= FIELD_BIT(field);
    else if (field == FIELD_TIME)
        readings_reject(readings, row, "time must lie in the years 1900 to 2199");
    else
        readings_reject(readings, row, "%s is %g, but must be from %g to %g", rules->name.data,
                        readings->value[field][row], rules->low, rules->high);
}

const char *asset_name_fault(struct span name)
{
    if (name.length == 0)
        return "is empty";
    if (name.length > MAX_ASSET_BYTES)
        return "is longer than 64 bytes";
    return text_is_printable(name) ? NULL : "must be UTF-8 text with no control characters";
}

static const char *model_reference_fault(struct span reference)
{
    bool fits = reference.length && reference.length <= MAX_LABEL_BYTES;
    return fits ? NULL : "must be a model's name, or name@version";
}

void readings_set_text(struct readings *readings, size_t row, enum field field, struct span text)
{
    struct label *label = field == FIELD_ASSET ? &readings->asset[row] : &readings->model[row];
    if (row && readings_has(readings, row - 1, field) && label[-1].length == text.length &&
        words_equal(label[-1].text, text.data, text.length)) {
        *label = label[-1];
        readings->present[row] |= FIELD_BIT(field);
        return;
    }
    const char *fault = field == FIELD_ASSET ? asset_name_fault(text) : model_reference_fault(text);
    if (fault) {
        readings_reject(readings, row, "%s %s", fields[field].name.data, fault);
        return;
    }
    label->length = (uint8_t)text.length;
    memcpy(label->text, text.data, text.length);
    readings->present[row] |= FIELD_BIT(field);
}

void readings_get_values(const struct readings *readings, size_t row, struct reading_values *values)
{
    values->sent =
        (readings->present[row] | readings->impossible[row]) & (FIELD_BIT(NUMBER_FIELDS) - 1);
    for (uint32_t left = values->sent; left; left &= left - 1)
        values->value[__builtin_ctz(left)] = readings->value[__builtin_ctz(left)][row];
}

void readings_set_values(struct readings *readings, size_t row, const struct reading_values *values)
{
    for (uint32_t left = values->sent; left; left &= left - 1)
        readings_set(readings, row, (enum field)__builtin_ctz(left),
                     values->value[__builtin_ctz(left)]);
}

bool readings_repeat(const struct readings *readings, size_t row,
                     const struct reading_values *values)
{
    struct reading_values own;
    readings_get_values(readings, row, &own);
    uint32_t compared = readings->period_is_spacing[row] ? ~FIELD_BIT(FIELD_PERIOD) : UINT32_MAX;
    bool is_same = ((own.sent ^ values->sent) & compared) == 0;
    for (uint32_t left = own.sent & compared; is_same && left; left &= left - 1)
        is_same = own.value[__builtin_ctz(left)] == values->value[__builtin_ctz(left)];
    return is_same;
}
