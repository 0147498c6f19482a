#include "proto/table/unit_rows.h"

#include <string.h>

#include "proto/table/numbers.h"
#include "proto/table/written_time.h"

enum {
    MOST_ROWS = 4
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

bool unit_rows_refuse(enum field field, struct span unit, struct error *error)
{
    const char *name = fields[field].name.data;
    char known[ERROR_MESSAGE_SIZE / 2] = "";
    unit_list(field, known, sizeof known);
    return error_fail(
        error, ERROR_BAD_TABLE,
        "\"%.*s\" is not a known unit of %s. Say which it is with --unit %s=UNIT (%s), "
        "or leave it out with --column %s=",
        SPAN_QUOTED(unit), name, name, known, name);
}

static bool take_unit(struct column *column, enum field field, struct span cell,
                      struct error *error)
{
    const struct unit *unit = unit_find(field, cell);
    if (column->is_unit_stated)
        return true;
    if (!unit)
        return unit_rows_refuse(field, cell, error);
    if (*column->note && column->unit != unit)
        return error_fail(
            error, ERROR_BAD_TABLE,
            "%s is in %s here, but in %s by its header; say which with --unit %s=UNIT",
            fields[field].name.data, unit->name, column->unit->name, fields[field].name.data);
    column->unit = unit;
    column->is_unit_from_row = true;
    return true;
}

/* A logger may give just the highest wind of each period under a plain title. */
static bool check_statistics(const struct header *header, const struct record *record,
                             struct error *error)
{
    for (uint32_t left = MAIN_FIELDS; left; left &= left - 1) {
        enum field field = (enum field)__builtin_ctz(left);
        const struct column *column = &header->column[field];
        struct span cell = header_cell(header, record, field);
        if (column->match < MATCH_ASKED_LOOSELY && span_among(cell, "min|max|std|stdev|sd"))
            return error_fail(
                error, ERROR_BAD_TABLE,
                "line %zu: \"%s\" is a %.*s, not a mean; choose with --column %s=HEADER",
                record->line, column->title, SPAN_QUOTED(cell), fields[field].name.data);
    }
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

void unit_rows_take_above(struct header *header, struct span preamble)
{
    struct cursor cursor = {preamble.data, preamble.data + preamble.length, 1}, last = cursor;
    struct record record;
    for (struct cursor before = cursor; csv_next(&cursor, header->delimiter, &record);
         before = cursor)
        last = before;
    if (!csv_next(&last, header->delimiter, &record) || record.count < header->width ||
        header->width < 2)
        return;
    struct tally tally = count_cells(header, &record);
    struct header with_units = *header;
    if (tally.units && !tally.numbers && take_units(&with_units, &record, &(struct error){0}))
        *header = with_units;
}

/* Such a row has no time. One of channels' numbers is passed over if another follows. */
bool unit_rows_take(struct header *header, struct cursor *rows, struct error *error)
{
    struct record record;
    bool has_units = false, is_timed = header->column[FIELD_TIME].found;
    struct cursor after = *rows;
    for (int i = 0; i < MOST_ROWS && csv_next(&after, header->delimiter, &record); i++) {
        struct tally tally = count_cells(header, &record);
        if (!tally.units && record.cell[0].length && record.cell[0].data[0] == '#')
            continue;
        bool is_timeless = is_timed && !span_count_digits(header_cell(header, &record, FIELD_TIME));
        if (has_time(header, &record) || (tally.numbers && !is_timeless))
            break;
        bool is_of_units = !tally.numbers && (tally.units > tally.statistics ||
                                              (tally.others && !tally.statistics && !has_units &&
                                               i == 0 && (is_timeless || has_bracket(&record))));
        if (tally.numbers || !(is_of_units || tally.statistics || (tally.dashes && is_timeless))) {
            if (!is_timeless)
                break;
            continue;
        }
        if (is_of_units ? !take_units(header, &record, error)
                        : !check_statistics(header, &record, error))
            return false;
        has_units |= is_of_units;
        *rows = after;
    }
    return true;
}
