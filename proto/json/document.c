#include "proto/json/document.h"

#include <math.h>

#include "proto/timestamp.h"

static int append(const char *bytes, size_t length, void *out)
{
    buffer_append(out, bytes, length);
    return 0;
}

void document_write(struct buffer *out, json_t *value, size_t flags)
{
    json_dump_callback(value, append, out, flags);
    buffer_append_text(out, "\n");
    json_decref(value);
}

json_t *document_read(struct span text, size_t first_line, struct error *error)
{
    json_error_t fault;
    json_t *json = json_loadb(text.data, text.length, JSON_DECODE_ANY, &fault);
    if (!json)
        error_set(error, ERROR_BAD_JSON, "broken JSON at line %zu, column %d: %s",
                  first_line + (size_t)fault.line - 1, fault.column, fault.text);
    return json;
}

json_t *document_of_error(const struct error *error)
{
    return json_pack("{ss ss}", "error", error->message, "code", error_word(error->code));
}

json_t *document_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *document_numbers(const double *values, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, document_number(values[i]));
    return array;
}

json_t *document_rounded(double value, int decimals)
{
    double scale = pow(10, decimals);
    return document_number(round(value * scale) / scale + 0.0); /* the sum turns -0 into 0 */
}

json_t *document_time(double time)
{
    char text[TIMESTAMP_TEXT_SIZE];
    return field_is_possible(FIELD_TIME, time)
               ? json_stringn(text, (size_t)(timestamp_write(text, time) - text))
               : json_null();
}

bool document_read_time(const json_t *object, const char *key, double *time, struct error *error)
{
    const json_t *value = json_object_get(object, key);
    *time = json_is_number(value) ? timestamp_of_number(json_number_value(value)) : NAN;
    if (json_is_string(value))
        *time = timestamp_read(span_of(json_string_value(value)));
    *time = round(*time * 1000) / 1000;
    return !value || json_is_null(value) || field_is_possible(FIELD_TIME, *time) ||
           error_fail(
               error, ERROR_REJECTED,
               "%s must be RFC 3339 with an offset, or Unix seconds, in the years 1900 to 2199",
               key);
}
