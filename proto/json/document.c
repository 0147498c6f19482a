#include "proto/json/document.h"

#include <math.h>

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
