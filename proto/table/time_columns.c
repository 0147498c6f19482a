#include "proto/table/time_columns.h"

#include <string.h>

#include "base/number.h"
#include "proto/table/written_time.h"

enum {
    ROWS_TRIED = 8 /* past rows of units */
};

/* The first row that has a number, or a time in the time's own column. */
static bool find_sample(const struct header *header, struct cursor rows, struct record *record)
{
    for (int i = 0; i < ROWS_TRIED && csv_next(&rows, header->delimiter, record); i++) {
        bool is_data = (bool)span_count_digits(header_cell(header, record, FIELD_TIME));
        for (size_t cell = 0; cell < record->filled && cell < CSV_MAX_COLUMNS; cell++)
            is_data |= (bool)span_count_digits(record->cell[cell]) &&
                       (!header->column[FIELD_TIME].found ||
                        header_cell(header, record, FIELD_TIME).length);
        if (is_data)
            return true;
    }
    return false;
}

/* A number could be anything, unless its title says that it is a time. */
static bool is_written_date(struct span cell)
{
    struct written_time written;
    double number;
    return !number_parse(cell, &number) && written_time_parse(span_of(""), cell, &written) &&
           written.part[1] &&
           (!isnan(written_time_local(&written, DATE_ORDER_DMY)) ||
            !isnan(written_time_local(&written, DATE_ORDER_MDY))) &&
           (written.has_clock || written.year_first || written.year_last);
}

static bool is_full_timestamp(struct span cell)
{
    struct written_time written;
    return written_time_parse(span_of(""), cell, &written) &&
           (written.part[1] ? written.has_clock && !written_time_add_clock(&written, cell)
                            : written.has_offset);
}

static bool take_untitled_date(struct header *header, const struct title *titles,
                               const struct record *sample, struct error *error)
{
    const char *flag = header->column[FIELD_TIME].found ? "date" : "time";
    for (size_t i = 0; i < header->width && i < sample->filled; i++) {
        if (header_uses(header, i) || !is_written_date(sample->cell[i]))
            continue;
        if (header->column[COLUMN_DATE].found)
            return error_fail(error, ERROR_BAD_TABLE,
                              "both \"%s\" and \"%.*s\" hold dates; choose with --column %s=HEADER",
                              header->column[COLUMN_DATE].title, SPAN_QUOTED(titles[i].whole),
                              flag);
        header_take(header, COLUMN_DATE, i, &titles[i]);
    }
    return true;
}

static void take_untitled_clock(struct header *header, const struct title *titles,
                                const struct record *sample)
{
    size_t next = header->column[COLUMN_DATE].index + 1;
    if (next >= header->width || next >= sample->filled || header_uses(header, next))
        return;
    struct span date = header_cell(header, sample, COLUMN_DATE), clock = sample->cell[next];
    struct written_time written;
    if (!is_full_timestamp(date) && memchr(clock.data, ':', clock.length) &&
        written_time_parse(date, clock, &written))
        header_take(header, FIELD_TIME, next, &titles[next]);
}

static void drop(struct header *header, size_t first, size_t last)
{
    for (size_t role = first; role <= last; role++)
        header->column[role].found = false;
}

bool time_columns_settle(struct header *header, const struct title *titles, struct cursor rows,
                         const struct table_options *options, struct error *error)
{
    struct column *column = header->column;
    struct record sample;
    bool has_sample = find_sample(header, rows, &sample);
    bool is_named = options->named & FIELD_BIT(FIELD_TIME);
    struct span time = has_sample ? header_cell(header, &sample, FIELD_TIME) : span_of("");
    if ((is_named && !column[FIELD_TIME].found) || is_full_timestamp(time)) {
        drop(header, COLUMN_DATE, column[FIELD_TIME].found ? COLUMN_SECOND : COLUMN_ZONE);
        return true;
    }
    bool has_parts =
        column[COLUMN_YEAR].found && (column[COLUMN_DAY_OF_YEAR].found ||
                                      (column[COLUMN_MONTH].found && column[COLUMN_DAY].found));
    struct written_time written;
    bool is_dated = written_time_parse(span_of(""), time, &written);
    if (has_sample && !column[COLUMN_DATE].found && !has_parts && !is_dated &&
        !(options->named & FIELD_BIT(COLUMN_DATE)) && !header->is_json &&
        !take_untitled_date(header, titles, &sample, error))
        return false;
    if (column[COLUMN_DATE].found || !has_parts)
        drop(header, COLUMN_YEAR, COLUMN_DAY_OF_YEAR);
    else if (column[COLUMN_MONTH].found && column[COLUMN_DAY].found)
        drop(header, COLUMN_DAY_OF_YEAR, COLUMN_DAY_OF_YEAR);
    else
        drop(header, COLUMN_MONTH, COLUMN_DAY);
    if (has_sample && column[COLUMN_DATE].found && !column[FIELD_TIME].found)
        take_untitled_clock(header, titles, &sample);
    if (!column[FIELD_TIME].found || memchr(time.data, ':', time.length))
        drop(header, COLUMN_MINUTE, COLUMN_SECOND);
    /* An hour of no date is just another measurement. */
    if (has_sample && !is_dated && !has_parts && column[FIELD_TIME].match < MATCH_OTHER_SPELLING &&
        !column[COLUMN_DATE].found) {
        drop(header, FIELD_TIME, FIELD_TIME);
        drop(header, COLUMN_MINUTE, COLUMN_ZONE);
    }
    if (!column[FIELD_TIME].found) {
        column[FIELD_TIME] = column[COLUMN_DATE];
        drop(header, COLUMN_DATE, COLUMN_DATE);
    }
    return true;
}
