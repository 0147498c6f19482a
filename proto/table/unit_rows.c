#include "proto/table/unit_rows.h"

#include <string.h>

#include "proto/table/numbers.h"
#include "proto/table/written_time.h"

enum {
    MOST_ROWS = 3
};

static struct span without_brackets(struct span cell)
{
    bool bracketed = cell.length >= 2 && (cell.data[0] == '(' || cell.data[0] == '[');
    return bracketed ? span_trim((struct span){cell.data + 1, cell.length - 2}) : cell;
}

/* What stands under the numeric fields. */
struct tally {
    size_t numbers, units, statistics, dashes, others;
};

static struct tally count_cells(const struct header *header, const struct record *record)
{
    struct tally tally = {0};
    for (enum field field = 0; field < NUMBER_FIELDS; field++) {
        struct span cell = without_brackets(header_cell(header, record, field));
        double number;
        if (!cell.length || !header->column[field].unit)
            continue;
        if (span_is(cell, "-"))
            tally.dashes++;
        else if (unit_find(field, cell))
            tally.units++;
        else if (numbers_read(cell, cell.data + cell.length, '.', &number) ||
                 numbers_read(cell, cell.data + cell.length, ',', &number))
            tally.numbers++;
        else
            *(title_is_statistic(cell) ? &tally.statistics : &tally.others) += 1;
    }
    return tally;
}

static bool has_time(const struct header *header, const struct record *record)
{
    struct written_time written;
    return written_time_parse(header_cell(header, record, COLUMN_DATE),
                              header_cell(header, record, FIELD_TIME), &written) ||
           (header->column[COLUMN_YEAR].found && header_cell(header, record, COLUMN_YEAR).length &&
            text_is_digit(header_cell(header, record, COLUMN_YEAR).data[0]));
}

static bool take_unit(struct column *column, enum field field, struct span cell,
                      struct error *error)
{
    const char *name = fields[field].name.data;
    const struct unit *unit = unit_find(field, cell);
    if (!unit)
        return column->match == MATCH_ASKED ||
               error_fail(error, ERROR_BAD_TABLE,
                          "\"%.*s\" is not a known unit of %s. If the column is in %s, pass "
                          "--column \"%s=%s\"; to leave it out, --column %s=",
                          SPAN_QUOTED(cell), name, column->unit->name, name, column->title, name);
    if (*column->note && column->unit != unit && column->match != MATCH_ASKED)
        return error_fail(error, ERROR_BAD_TABLE,
                          "%s is in %s here, but in %s by its header; to go by this line, pass "
                          "--column \"%s=%s\"",
                          name, unit->name, column->unit->name, name, column->title);
    column->unit = unit;
    return true;
}

static bool take_units(struct header *header, const struct record *record, struct error *error)
{
    for (size_t role = 0; role < COLUMN_ROLES; role++) {
        struct column *column = &header->column[role];
        struct span cell = without_brackets(header_cell(header, record, role));
        if (!cell.length || span_is(cell, "-"))
            continue;
        if (!column->unit && !*column->note)
            text_format(column->note, sizeof column->note, "%.*s", SPAN_QUOTED(cell));
        if (column->unit && !take_unit(column, (enum field)role, cell, error)) {
            error_prefix(error, "line %zu: ", record->line);
            return false;
        }
    }
    return true;
}

static bool has_bracket(const struct record *record)
{
    for (size_t i = 0; i < record->filled && i < CSV_MAX_COLUMNS; i++)
        if (without_brackets(record->cell[i]).length != record->cell[i].length)
            return true;
    return false;
}

/* Such a row has no number under the fields taken, and no time. */
bool unit_rows_take(struct header *header, struct cursor *rows, struct error *error)
{
    struct record record;
    bool has_units = false, is_timed = header->column[FIELD_TIME].found;
    struct cursor after = *rows;
    for (int i = 0; i < MOST_ROWS && header_next_row(header, &after, &record); i++) {
        struct tally tally = count_cells(header, &record);
        if (tally.numbers || has_time(header, &record))
            break;
        struct span time = header_cell(header, &record, FIELD_TIME);
        bool is_timeless = is_timed && !(time.length && text_is_digit(time.data[0]));
        bool is_of_units =
            tally.units > tally.statistics || (tally.others && !tally.statistics && !has_units &&
                                               (is_timeless || has_bracket(&record)));
        if (!is_of_units && !tally.statistics && !(tally.dashes && is_timeless))
            break;
        if (is_of_units && !take_units(header, &record, error))
            return false;
        has_units |= is_of_units;
        *rows = after;
    }
    return true;
}
