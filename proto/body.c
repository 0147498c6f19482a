#include "proto/body.h"

#include <stdlib.h>

#include "proto/json/json_forms.h"
#include "proto/slices.h"
#include "proto/text/encoding.h"

static struct cursor whole_text(const struct body *body)
{
    struct span text = span_without_mark(buffer_span(&body->text));
    return (struct cursor){text.data, text.data + text.length, 1};
}

static bool opens_as_json(const struct body *body)
{
    struct span bare = span_trim(cursor_rest(whole_text(body)));
    return bare.length && (bare.data[0] == '{' || bare.data[0] == '[');
}

bool body_is_json(const struct body *body)
{
    return body->form == BODY_UNKNOWN ? opens_as_json(body) : body->form != BODY_CSV;
}

static bool is_packed(const struct body *body)
{
    return encoding_is_packed(buffer_span(&body->text));
}

bool body_is_quick(const struct body *body, size_t most_bytes)
{
    return body->text.length <= most_bytes && body_is_json(body) && !is_packed(body);
}

bool body_unpack(struct body *body, struct error *error)
{
    if (!is_packed(body) || source_unpack(&body->text, body->limits.unpacked_bytes, error))
        return true;
    error->code = error->code == ERROR_BAD_TABLE ? ERROR_BAD_REQUEST : error->code;
    error_prefix(error, "cannot unpack the body: ");
    return false;
}

size_t body_bytes(const struct body *body)
{
    return body->table ? source_window(body->table->sheet.source).length : body->text.length;
}

static bool open_table(struct body *body, const struct table_options *options, bool was_guessed,
                       struct error *error)
{
    struct source *source = source_of_bytes(&body->text, body->limits.unpacked_bytes, error);
    body->table = source ? table_open(source, options, body->limits.reading_bytes, error) : NULL;
    if (!body->table)
        source_close(source);
    if (!body->table && was_guessed)
        error_prefix(error, "the body is not a JSON object or array, and as CSV: ");
    return body->table &&
           slices_cut(body, whole_text(body), sheet_rewind(&body->table->sheet), error);
}

bool body_open(struct body *body, const struct table_options *options, struct error *error)
{
    if (!body_unpack(body, error))
        return false;
    struct cursor text = whole_text(body);
    bool is_guess = body->form == BODY_UNKNOWN;
    if (is_guess || body->form == BODY_JSON) {
        if (span_trim(cursor_rest(text)).length == 0)
            return error_fail(error, ERROR_BAD_REQUEST, "the body is empty; send readings");
        body->form = json_guess_form(text, &body->limits, is_guess);
    }
    if (body->form == BODY_CSV)
        return open_table(body, options, is_guess, error);
    if (body->form == BODY_OBJECT) {
        slices_add(body, text);
        return true;
    }
    struct cursor readings = text;
    return (body->form != BODY_ARRAY || json_array_enter(text, &readings, error)) &&
           slices_cut(body, text, readings, error);
}

bool body_read(const struct body *body, struct cursor *cursor, struct readings *readings,
               struct error *error)
{
    readings_clear(readings);
    if (cursor->at == cursor->end)
        return true;
    if (body->form == BODY_OBJECT)
        return json_object_read(cursor, &body->limits, readings, error);
    if (body->form == BODY_ARRAY)
        return json_array_read(whole_text(body), cursor, &body->limits, readings, error);
    if (body->form == BODY_NDJSON)
        json_lines_read(cursor, &body->limits, readings);
    else
        table_read(body->table, cursor, readings);
    return true;
}

void body_close(struct body *body)
{
    table_close(body->table);
    buffer_free(&body->text);
    free(body->slices);
    *body = (struct body){0};
}
