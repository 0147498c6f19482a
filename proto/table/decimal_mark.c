#include "proto/table/decimal_mark.h"

#include <glib.h>
#include <string.h>

#include "proto/table/numbers.h"

enum {
    CLEAR_LEAD = 100,
    ROWS_TO_A_SAMPLE = 64,
    FEWEST_DISSENTS = 8, /* and a fiftieth of the votes, to be no mere slips */
};

bool ballot_wants_row(struct ballot *ballot)
{
    const size_t *votes = ballot->votes;
    size_t least = MIN(votes[0], votes[1]);
    return MAX(votes[0], votes[1]) - least < CLEAR_LEAD || (least && least < FEWEST_DISSENTS) ||
           ++ballot->rows_passed % ROWS_TO_A_SAMPLE == 0;
}

static bool is_possible(const struct column *column, enum field field, double value)
{
    return column->unit->is_total ||
           field_is_possible(field, value * column->unit->scale + column->unit->offset);
}

static void vote(struct ballot *ballot, const struct header *header, enum field field,
                 struct span cell, size_t line)
{
    while (cell.length && !text_is_digit(cell.data[cell.length - 1]) && cell.data[0] != '(')
        cell.length--;
    /* JSON's own numbers always have a point. */
    if (!memchr(cell.data, ',', cell.length) &&
        (header->is_json || !memchr(cell.data, '.', cell.length)))
        return;
    double by_point, by_comma;
    bool point = numbers_parse(cell, '.', &by_point), comma = numbers_parse(cell, ',', &by_comma);
    /* A wind of 5.125 is not one of 5125. */
    const struct column *column = &header->column[field];
    if (point && comma &&
        is_possible(column, field, by_point) != is_possible(column, field, by_comma))
        comma = !(point = is_possible(column, field, by_point));
    if (point != comma && !ballot->votes[comma]++)
        ballot->first_line[comma] = line;
    /* 1.250 is taken as it looks, except among semicolons, where 1250 is as likely. */
    if (point && comma && by_point != by_comma && !ballot->doubtful_line &&
        (fabs(by_point) > fabs(by_comma) || header->delimiter == ';')) {
        text_format(ballot->doubtful, sizeof ballot->doubtful, "%.*s", SPAN_QUOTED(cell));
        ballot->doubtful_line = line;
    }
}

void ballot_add(struct ballot *ballot, const struct header *header, const struct record *record)
{
    if (record->count < header->width || record->filled > header->width)
        return;
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        if (header->column[field].unit)
            vote(ballot, header, field, header_cell(header, record, field), record->line);
}

bool ballot_count(const struct ballot *ballot, char *mark, struct error *error)
{
    const size_t *votes = ballot->votes;
    size_t least = MIN(votes[0], votes[1]);
    *mark = votes[1] > votes[0] ? ',' : '.';
    if (least >= FEWEST_DISSENTS && 50 * least >= votes[0] + votes[1])
        return error_fail(error, ERROR_BAD_TABLE,
                          "line %zu has decimal points, but line %zu decimal commas, and both are "
                          "common; split the file, or pass --decimal point or comma",
                          ballot->first_line[0], ballot->first_line[1]);
    return votes[0] != votes[1] || !ballot->doubtful_line ||
           error_fail(error, ERROR_BAD_TABLE,
                      "line %zu: the mark in \"%s\" could be for decimals or thousands; pass "
                      "--decimal point or comma",
                      ballot->doubtful_line, ballot->doubtful);
}
