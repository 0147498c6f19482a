#include "proto/text/json_rows.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "proto/json/scanner.h"
#include "proto/text/limits.h"

enum {
    DEPTH = 16,
    TEXT_ROOM =
        256, /* more than any key or value that is used, so one cut to this stays unusable */
};

enum place {
    AT_START,
    AMONG_OBJECTS,
    AFTER_BRACKET,
    AFTER_ITEM,
    AFTER_COMMA,
    AFTER_ARRAY,
};

struct json_rows {
    struct decoder *text;
    GPtrArray *keys;
    GHashTable *column_of_key;            /* counted from 1 */
    size_t usual_column[CSV_MAX_COLUMNS]; /* at each place in an object */
    struct token cell[CSV_MAX_COLUMNS];

    struct progress_through_text {
        struct buffer ahead;
        size_t used, line, rows, lines_written;
        enum place place;
        bool has_ended, has_header;
    } now;
};

bool json_rows_suit(struct span start)
{
    start = span_without_mark(start);
    struct scanner scanner = {start.data, start.data + start.length};
    bool is_array = scanner_take(&scanner, '[');
    return scanner_take(&scanner, '{') || (is_array && scanner_take(&scanner, ']'));
}

/* Keeps a longest line's worth of text ahead. */
static bool look_ahead(struct json_rows *rows, struct error *error)
{
    struct buffer *ahead = &rows->now.ahead;
    if (rows->now.has_ended || ahead->length - rows->now.used > MAX_LINE_BYTES)
        return true;
    buffer_drop(ahead, rows->now.used);
    rows->now.used = 0;
    while (!rows->now.has_ended && ahead->length < (size_t)2 * MAX_LINE_BYTES) {
        size_t before = ahead->length;
        if (!decoder_read(rows->text, ahead, error))
            return false;
        rows->now.has_ended = ahead->length == before;
    }
    return true;
}

static void move_to(struct json_rows *rows, const char *to)
{
    const char *start = buffer_span(&rows->now.ahead).data;
    for (const char *at = start + rows->now.used; (at = memchr(at, '\n', (size_t)(to - at))); at++)
        rows->now.line++;
    rows->now.used = (size_t)(to - start);
}

/* CSV_MAX_COLUMNS if there is no room for another. */
static size_t find_column(struct json_rows *rows, const struct token *key, size_t place)
{
    char space[TEXT_ROOM], name[TEXT_ROOM];
    struct span text = token_text(key, space, sizeof space);
    size_t *usual = &rows->usual_column[place % CSV_MAX_COLUMNS];
    if (*usual < rows->keys->len && span_is(text, rows->keys->pdata[*usual]))
        return *usual;
    text_format(name, sizeof name, "%.*s", (int)MIN(text.length, sizeof name), text.data);
    size_t number = GPOINTER_TO_SIZE(g_hash_table_lookup(rows->column_of_key, name));
    if (!number && (rows->keys->len + 1 == CSV_MAX_COLUMNS || rows->now.has_header))
        return CSV_MAX_COLUMNS;
    if (!number) {
        g_ptr_array_add(rows->keys, g_strdup(name));
        number = rows->keys->len;
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): GLib's way to store a number */
        gpointer stored = GSIZE_TO_POINTER(number);
        g_hash_table_insert(rows->column_of_key, rows->keys->pdata[number - 1], stored);
    }
    return *usual = number - 1;
}

static bool scan_object(struct json_rows *rows, struct scanner *scanner, bool *is_crowded)
{
    for (size_t i = 0; i < rows->keys->len; i++)
        rows->cell[i].type = TOKEN_NULL;
    bool more = !scanner_take(scanner, '}');
    for (size_t place = 0; more; place++) {
        struct token key, value;
        if (!scanner_key(scanner, &key) || !scanner_value(scanner, 1, &value) ||
            !scanner_separator(scanner, '}', &more))
            return false;
        size_t column = find_column(rows, &key, place);
        if ((*is_crowded = column == CSV_MAX_COLUMNS))
            return false;
        rows->cell[column] = value;
    }
    return true;
}

/* A line break becomes another control character, which is as unfit for a name. */
static void write_text(struct buffer *out, struct span text)
{
    text.length = MIN(text.length, TEXT_ROOM);
    char *at = buffer_reserve(out, 2 * text.length + 2);
    *at++ = '"';
    for (const char *c = text.data; c < text.data + text.length; c++) {
        if (*c == '"')
            *at++ = '"';
        *at++ = (char)(*c == '\n' || *c == '\r' ? '\x1F' : *c);
    }
    *at++ = '"';
    out->length = (size_t)(at - out->data);
}

static void write_cell(struct buffer *out, const struct token *token)
{
    static const char *const stand_ins[] = {[TOKEN_NULL] = "",
                                            [TOKEN_BOOLEAN] = JSON_CELL_UNFIT "a boolean",
                                            [TOKEN_ARRAY] = JSON_CELL_UNFIT "an array",
                                            [TOKEN_OBJECT] = JSON_CELL_UNFIT "an object"};
    char space[TEXT_ROOM];
    if (token->type == TOKEN_STRING) {
        write_text(out, token_text(token, space, sizeof space));
    } else if (token->type == TOKEN_NUMBER) {
        struct span digits = span_without_point_zero(token->text);
        buffer_append(out, digits.data, digits.length);
    } else {
        buffer_append_text(out, stand_ins[token->type]);
    }
}

static void write_row(struct json_rows *rows, const char *fault, struct buffer *out)
{
    rows->now.lines_written++;
    if (fault)
        write_text(out, span_of(fault));
    else
        buffer_append_text(out, JSON_ROW_SOUND);
    for (size_t i = 0; !fault && i < rows->keys->len; i++) {
        buffer_append(out, ",", 1);
        write_cell(out, &rows->cell[i]);
    }
    buffer_append(out, "\n", 1);
}

/* Among objects, a broken one spoils only its line. In an array, it spoils the whole. */
static bool take_value(struct json_rows *rows, struct scanner *scanner, struct buffer *out,
                       struct error *error)
{
    const char *start = scanner->at, *end = scanner->end;
    bool is_cut = end - start > MAX_LINE_BYTES, is_crowded = false;
    scanner->end = is_cut ? start + MAX_LINE_BYTES : end;
    bool is_object = scanner_take(scanner, '{'), is_item = rows->now.place != AMONG_OBJECTS;
    struct token other;
    bool scanned =
        is_object ? scan_object(rows, scanner, &is_crowded) : scanner_value(scanner, 0, &other);
    const char *next = scanned ? scanner->at : memchr(start, '\n', (size_t)(scanner->end - start));
    rows->now.rows++;
    if (is_crowded)
        return error_fail(error, ERROR_TOO_LARGE,
                          "line %zu: its keys are over the limit of %d columns", rows->now.line,
                          CSV_MAX_COLUMNS - 1);
    if (!scanned && is_cut && (scanner->end - scanner->at < TEXT_ROOM || (!next && !is_item)))
        return error_fail(error, ERROR_TOO_LARGE,
                          "line %zu: an object is over the limit of %d bytes; the file must be an "
                          "array of objects, or have one on each line",
                          rows->now.line, MAX_LINE_BYTES);
    if (!scanned && is_item) {
        move_to(rows, MIN(scanner->at, scanner->end));
        return error_fail(error, ERROR_BAD_JSON, "line %zu: broken JSON in item %zu: %s",
                          rows->now.line, rows->now.rows, scanner->fault);
    }
    char fault[TEXT_ROOM] = "it must be a JSON object";
    if (!scanned)
        text_format(fault, sizeof fault, "broken JSON: %s", scanner->fault);
    if (out)
        write_row(rows, scanned && is_object ? NULL : fault, out);
    move_to(rows, next ? next : end);
    rows->now.place = is_item ? AFTER_ITEM : AMONG_OBJECTS;
    return true;
}

/* Takes some white space, a bracket, a comma or a value. `out` is NULL to learn only the keys. */
static bool step(struct json_rows *rows, struct buffer *out, struct error *error)
{
    struct span ahead = buffer_span(&rows->now.ahead);
    struct span rest = {ahead.data + rows->now.used, ahead.length - rows->now.used};
    struct scanner scanner = {span_without_mark(rest).data, rest.data + rest.length, DEPTH};
    enum place place = rows->now.place;
    bool is_outside = place == AT_START || place == AFTER_ARRAY;
    scanner_peek(&scanner);
    if (scanner.at > rest.data)
        rows->now.place = place;
    else if (is_outside && scanner_take(&scanner, '['))
        rows->now.place = AFTER_BRACKET;
    else if ((place == AFTER_BRACKET || place == AFTER_ITEM) && scanner_take(&scanner, ']'))
        rows->now.place = AFTER_ARRAY;
    else if ((place == AFTER_ITEM || place == AMONG_OBJECTS) && scanner_take(&scanner, ','))
        rows->now.place = place == AFTER_ITEM ? AFTER_COMMA : place;
    else if (place == AT_START)
        rows->now.place = AMONG_OBJECTS;
    else if (place == AFTER_ITEM || place == AFTER_ARRAY)
        return error_fail(error, ERROR_BAD_JSON,
                          "line %zu: broken JSON after item %zu: expected %s", rows->now.line,
                          rows->now.rows, place == AFTER_ITEM ? "',' or ']'" : "the end");
    else
        return take_value(rows, &scanner, out, error);
    move_to(rows, scanner.at);
    return true;
}

static bool convert(struct json_rows *rows, struct buffer *out, struct error *error)
{
    for (size_t before = out ? out->length : 0; !out || out->length - before < ORIGIN_CHUNK;) {
        if (!look_ahead(rows, error))
            return false;
        enum place place = rows->now.place;
        if (rows->now.used == rows->now.ahead.length)
            return place == AMONG_OBJECTS || place == AFTER_ARRAY ||
                   error_fail(error, ERROR_BAD_JSON,
                              "line %zu: the array is cut short after item %zu", rows->now.line,
                              rows->now.rows);
        if (!step(rows, out, error))
            return false;
        for (; out && rows->now.lines_written + 1 < rows->now.line; rows->now.lines_written++)
            buffer_append(out, "\n", 1);
    }
    return true;
}

struct json_rows *json_rows_open(struct decoder *text, struct error *error)
{
    struct json_rows *rows = memory_array(1, sizeof *rows);
    rows->text = text;
    rows->keys = g_ptr_array_new_with_free_func(g_free);
    rows->column_of_key = g_hash_table_new(g_str_hash, g_str_equal);
    json_rows_restart(rows);
    if (convert(rows, NULL, error))
        return rows;
    json_rows_close(rows);
    return NULL;
}

void json_rows_restart(struct json_rows *rows)
{
    buffer_free(&rows->now.ahead);
    rows->now = (struct progress_through_text){.line = 1};
}

bool json_rows_read(struct json_rows *rows, struct buffer *out, struct error *error)
{
    if (!rows->now.has_header) {
        buffer_append_text(out, JSON_ROW_SOUND);
        for (size_t i = 0; i < rows->keys->len; i++) {
            buffer_append(out, ",", 1);
            write_text(out, span_of(rows->keys->pdata[i]));
        }
        buffer_append(out, "\n", 1);
        rows->now.has_header = true;
    }
    return convert(rows, out, error);
}

void json_rows_close(struct json_rows *rows)
{
    if (!rows)
        return;
    buffer_free(&rows->now.ahead);
    g_hash_table_destroy(rows->column_of_key);
    g_ptr_array_free(rows->keys, true);
    free(rows);
}
