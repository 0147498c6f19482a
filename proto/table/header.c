#include "proto/table/header.h"

#include <glib.h>
#include <string.h>

#include "proto/table/columns.h"
#include "proto/table/numbers.h"
#include "proto/table/unit_rows.h"

/* Most of the cells searched are numbers and times, and reading a title takes a while. */
static bool could_be_title(struct span cell)
{
    size_t letters = 0, digits = 0;
    for (size_t i = 0; i < cell.length && cell.length < TITLE_KEY_SIZE; i++) {
        letters += g_ascii_isalpha(cell.data[i]) || (cell.data[i] & 0x80);
        digits += text_is_digit(cell.data[i]);
    }
    return letters && letters >= digits && !numbers_is_missing(cell);
}

size_t header_count_fields(const struct record *record, const void *options)
{
    uint32_t found = 0;
    for (size_t i = 0; i < record->filled && i < CSV_MAX_COLUMNS; i++) {
        bool is_asked = ((const struct table_options *)options)->named && record->cell[i].length &&
                        !span_count_digits(record->cell[i]);
        if (!is_asked && !could_be_title(record->cell[i]))
            continue;
        struct title title;
        title_read(&title, record->cell[i]);
        title.number = i + 1;
        for (size_t role = 0; role < COLUMN_ROLES; role++)
            found |= match_title(&title, role, options) ? FIELD_BIT(role) : 0;
    }
    /* A note such as "Latitude;55" names a field too, but never a measurement. */
    return found & MAIN_FIELDS ? (size_t)__builtin_popcount(found) : 0;
}

bool header_uses(const struct header *header, size_t index)
{
    for (size_t role = 0; role < COLUMN_ROLES; role++)
        if (header->column[role].found && header->column[role].index == index)
            return true;
    return false;
}

static uint64_t print_of(const struct record *record)
{
    uint64_t print = 0;
    for (size_t i = 0; i < record->filled && i < CSV_MAX_COLUMNS; i++)
        print = span_hash(span_without_mark(record->cell[i]), print);
    return print;
}

struct header header_start(const struct sheet *sheet, const struct record *titles)
{
    return (struct header){sheet->delimiter, source_form(sheet->source).is_json, titles->line,
                           titles->filled, .print = print_of(titles)};
}

void header_take(struct header *header, size_t role, size_t index, const struct title *title)
{
    struct column *column = &header->column[role];
    *column = (struct column){true, .index = index};
    text_format(column->title, sizeof column->title, "%.*s",
                (int)MIN(title->whole.length, sizeof column->title), title->whole.data);
    text_format(column->note, sizeof column->note, "%.*s", (int)title->note.length,
                title->note.data);
}

void header_finish(struct header *header)
{
    const struct column *column = header->column;
    header->probe =
        column[COLUMN_YEAR].found && !column[FIELD_TIME].found ? COLUMN_YEAR : FIELD_TIME;
    while (!column[header->probe].found && header->probe + 1 < COLUMN_ROLES)
        header->probe++;
    header->skimmed = 0;
    for (size_t role = 0; role < COLUMN_ROLES; role++)
        if (header->column[role].found &&
            (role == header->probe || role == FIELD_ASSET || role >= COLUMN_DATE))
            header->skimmed = MAX(header->skimmed, header->column[role].index + 1);
}

bool header_find(struct header *header, struct sheet *sheet, struct sheet_top *top,
                 const struct table_options *options, struct buffer *notes, struct error *error)
{
    bool is_found = sheet_find_header(sheet, header_count_fields, options, top);
    if (!sheet_check(sheet, error))
        return false;
    *header = header_start(sheet, &top->header);
    if (!is_found)
        return columns_explain_none(header, top, options, error);
    if (!columns_choose(header, top, options, notes, error))
        return false;
    header_finish(header);
    if (header->is_json)
        return true;
    unit_rows_take_above(header, top->preamble);
    return unit_rows_take(header, &top->rows, error);
}

bool header_is_repeated(const struct header *header, const struct record *record)
{
    return record->filled == header->width && print_of(record) == header->print;
}

/* Cheap, and true of every comment and header. */
static bool may_be_no_row(const struct header *header, const struct record *record)
{
    struct span first = record->cell[0], probe = header_cell(header, record, header->probe);
    return (first.length && (first.data[0] == '#' || first.data[0] == '\xEF')) ||
           (probe.length && probe.data[0] == header->column[header->probe].title[0] &&
            span_is(probe, header->column[header->probe].title));
}

static bool is_row(const struct header *header, const struct record *record)
{
    /* A full row may start with an asset such as "#4", or a missing value such as "#N/A". */
    struct span first = span_without_mark(record->cell[0]);
    bool is_comment = first.length && first.data[0] == '#' &&
                      (record->count < header->width || record->filled <= 1 ||
                       (first.length > 1 && first.data[1] == ' ' &&
                        !span_count_digits(header_cell(header, record, header->probe))));
    return !is_comment && !header_is_repeated(header, record);
}

bool header_next_row(const struct header *header, struct cursor *cursor, struct record *record)
{
    while (csv_next(cursor, header->delimiter, record))
        if (!may_be_no_row(header, record) || is_row(header, record))
            return true;
    return false;
}

bool header_skim_row(const struct header *header, struct cursor *cursor, struct record *record)
{
    struct cursor before = *cursor;
    bool found = csv_skim(cursor, header->delimiter, header->skimmed, record);
    if (!found || !may_be_no_row(header, record))
        return found;
    *cursor = before;
    return header_next_row(header, cursor, record);
}
