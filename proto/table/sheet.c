#include "proto/table/sheet.h"

#include <glib.h>
#include <string.h>

static const char DELIMITERS[] = ",;\t|";

enum {
    LINES_SEARCHED = 100, /* exports put up to a few dozen lines of notes first */
    CELLS_SEARCHED = 4 * CSV_MAX_COLUMNS,
};

bool sheet_refuse_line(size_t line, struct error *error)
{
    return error_fail(error, ERROR_TOO_LARGE,
                      "line %zu is over the limit of %d bytes; " LOST_BREAKS, line, MAX_LINE_BYTES);
}

/* Excel's "sep=;". Else 0. */
static char stated_delimiter(struct span text)
{
    size_t start = text.length && text.data[0] == '"';
    const char *after = text.data + start + strlen("sep=");
    bool is_stated = text.length > start + strlen("sep=") &&
                     g_ascii_strncasecmp(text.data + start, "sep=", strlen("sep=")) == 0;
    return (char)(is_stated && (*after == '\t' || (g_ascii_ispunct(*after) && *after != '"'))
                      ? *after
                      : 0);
}

struct find {
    size_t merit;
    char delimiter;
    struct cursor place;
};

/*
 * A line that names columns beats one that does not. Next, a title such as "Wind speed, power"
 * loses to a line that is as wide as the one after it; and of lines that name none, the widest
 * wins.
 */
static void search(struct cursor cursor, char delimiter, sheet_judge *judge, const void *context,
                   struct record *record, struct find *best)
{
    struct find last = {0};
    size_t cells = 0, last_width = 0;
    for (int i = 0; i < LINES_SEARCHED && cells < CELLS_SEARCHED; i++) {
        struct cursor before = cursor;
        if (!csv_next(&cursor, delimiter, record))
            break;
        cells += record->filled;
        last.merit += record->count == last_width && last.merit > MAX_LINE_BYTES;
        *best = last.merit > best->merit ? last : *best;
        size_t named = judge(record, context);
        last =
            (struct find){named ? 2 * (MAX_LINE_BYTES + named) : record->filled, delimiter, before};
        last_width = record->count;
    }
    *best = last.merit > best->merit ? last : *best;
}

static bool check_header(const struct record *header, struct error *error)
{
    if (header->filled > CSV_MAX_COLUMNS)
        return error_fail(error, ERROR_TOO_LARGE,
                          "line %zu: its columns are over the limit of %d; " LOST_BREAKS,
                          header->line, CSV_MAX_COLUMNS);
    return header->text.length <= MAX_LINE_BYTES || sheet_refuse_line(header->line, error);
}

/* The line that the search ended in may be an endless one. */
static bool check_lines(struct cursor text, struct record *record, struct error *error)
{
    while (csv_skim(&text, ',', 1, record))
        if (record->text.length > MAX_LINE_BYTES)
            return sheet_refuse_line(record->line, error);
    return true;
}

bool sheet_find_header(struct sheet *sheet, sheet_judge *judge, const void *context,
                       struct sheet_top *top)
{
    struct span window = span_without_mark(source_window(sheet->source));
    bool is_json = source_form(sheet->source).is_json;
    struct cursor whole = {window.data, window.data + window.length, !is_json}, early = whole;
    early.end = window.data + MIN(window.length, (size_t)2 * MAX_LINE_BYTES);
    char stated[2] = {stated_delimiter(window)};
    struct find best = {.delimiter = ',', .place = whole};
    for (const char *at = *stated ? stated : DELIMITERS; *at && !is_json; at++)
        search(early, *at, judge, context, &top->header, &best);
    sheet->delimiter = best.delimiter;
    top->preamble = (struct span){window.data, (size_t)(best.place.at - window.data)};
    top->rows = (struct cursor){best.place.at, whole.end, best.place.line};
    if (!csv_next(&top->rows, sheet->delimiter, &top->header)) {
        sheet->has_failed = !error_fail(&sheet->failure, ERROR_BAD_TABLE, "it is empty");
        return false;
    }
    bool is_found = judge(&top->header, context);
    struct record other;
    sheet->has_failed = !check_header(&top->header, &sheet->failure) ||
                        (!is_found && !check_lines(early, &other, &sheet->failure));
    return is_found && !sheet->has_failed;
}

void sheet_mark_rows(struct sheet *sheet, struct cursor rows)
{
    sheet->rows_offset = (size_t)(rows.at - source_window(sheet->source).data);
    sheet->rows_line = rows.line;
}

/* The end of the last record that is sure to be whole, or the start if there is none. */
static const char *find_cut(struct cursor text, char delimiter)
{
    struct span rest = cursor_rest(text);
    if (!memchr(rest.data, '"', rest.length)) {
        /* A carriage return at the very end may have its line feed to come. */
        const char *feed = memrchr(rest.data, '\n', rest.length);
        const char *last = feed ? feed : memrchr(rest.data, '\r', rest.length - 1);
        return last ? last + 1 : text.at;
    }
    const char *cut = text.at;
    for (; text.end - text.at > CSV_LONGEST_QUOTE + 2; csv_skip(&text, delimiter))
        cut = text.at;
    return cut;
}

static struct cursor whole_records(struct sheet *sheet, size_t offset, size_t line)
{
    struct span window = source_window(sheet->source);
    struct cursor rows = {window.data + MIN(offset, window.length), window.data + window.length,
                          line};
    if (source_is_at_end(sheet->source) || rows.at == rows.end)
        return rows;
    bool had_room = rows.end - rows.at > MAX_LINE_BYTES + CSV_LONGEST_QUOTE;
    rows.end = find_cut(rows, sheet->delimiter);
    if (rows.end == rows.at && had_room)
        sheet->has_failed = !sheet_refuse_line(line, &sheet->failure);
    return rows;
}

struct cursor sheet_rewind(struct sheet *sheet)
{
    sheet->has_failed = sheet->has_failed || !source_rewind(sheet->source, &sheet->failure);
    return sheet->has_failed ? (struct cursor){0}
                             : whole_records(sheet, sheet->rows_offset, sheet->rows_line);
}

bool sheet_refill(struct sheet *sheet, struct cursor *rows)
{
    while (rows->at == rows->end && !sheet->has_failed && !source_is_at_end(sheet->source)) {
        size_t used = (size_t)(rows->at - source_window(sheet->source).data);
        sheet->has_failed = !source_slide(sheet->source, used, &sheet->failure);
        if (!sheet->has_failed)
            *rows = whole_records(sheet, 0, rows->line);
    }
    return !sheet->has_failed && rows->at != rows->end;
}

bool sheet_check(const struct sheet *sheet, struct error *error)
{
    if (sheet->has_failed)
        *error = sheet->failure;
    return !sheet->has_failed;
}

struct cursor sheet_take_slice(const struct sheet *sheet, struct cursor *rows)
{
    struct cursor slice = *rows;
    for (int i = 0; i < SLICE_READINGS && rows->at < rows->end && rows->at - slice.at < SLICE_BYTES;
         i++)
        csv_skip(rows, sheet->delimiter);
    slice.end = rows->at;
    return slice;
}
