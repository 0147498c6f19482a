#include "proto/table/joins.h"

#include <glib.h>

#include "proto/table/unit_rows.h"

enum {
    CELLS_STUDIED = 64 * CSV_MAX_COLUMNS /* so that a table of rubbish takes no long time */
};

#define APART "; give the tables as separate files"

static bool is_comment(const struct record *line)
{
    struct span text = span_without_mark(line->text);
    return text.length && text.data[0] == '#';
}

static bool is_other_header(struct joins *joins, const struct record *line)
{
    for (size_t i = 0; i < line->filled && i < CSV_MAX_COLUMNS; i++)
        if (span_count_digits(line->cell[i]))
            return false;
    /* A comment is a header only where it is about as wide as one. */
    if (line->filled < (is_comment(line) ? MAX(joins->header->width / 2, 3) : 2))
        return false;
    joins->cells_studied += line->filled;
    return joins->cells_studied < CELLS_STUDIED && joins->judge(line, joins->context);
}

static bool has_same_units(const struct header *header, struct cursor rows)
{
    struct header later = *header;
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        if (later.column[field].is_unit_from_row)
            later.column[field].unit = unit_find(field, span_of(later.column[field].note));
    bool is_same = unit_rows_take(&later, &rows, &(struct error){0});
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        is_same &= later.column[field].unit == header->column[field].unit;
    return is_same;
}

static const char *find_conflict(const struct joins *joins, const char *start, const char *end)
{
    struct preamble later;
    preamble_read(&later, (struct span){start, (size_t)(end - start)}, joins->header->delimiter);
    return preamble_conflict(joins->preamble, &later);
}

bool joins_check(struct joins *joins, struct cursor between, struct error *error)
{
    const struct header *header = joins->header;
    const char *top = between.at;
    struct record line;
    while (!header->is_json && csv_next(&between, header->delimiter, &line)) {
        const char *conflict = NULL;
        if (header_is_repeated(header, &line)) {
            conflict = has_same_units(header, between) ? find_conflict(joins, top, line.text.data)
                                                       : "unit";
            top = between.at;
        } else if (is_other_header(joins, &line)) {
            return error_fail(error, ERROR_BAD_TABLE,
                              "line %zu is another header, unlike that on line %zu" APART,
                              line.line, header->line);
        } else if (is_comment(&line) && *joins->preamble->asset &&
                   g_strcmp0(find_conflict(joins, line.text.data, between.at), "asset") == 0) {
            conflict = "asset";
        }
        if (conflict)
            return error_fail(error, ERROR_BAD_TABLE,
                              "line %zu starts a table with another %s" APART, line.line, conflict);
    }
    return true;
}
