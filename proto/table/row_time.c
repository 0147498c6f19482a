#include "proto/table/row_time.h"

#include <string.h>

#include "base/number.h"
#include "proto/timestamp.h"

/* -1 if it is not a small whole number; 0 if there is no such column. */
static int read_part(const struct header *header, const struct record *record, size_t role)
{
    uint64_t value;
    struct span cell = span_without_point_zero(header_cell(header, record, role));
    return !header->column[role].found                 ? 0
           : number_parse_whole(cell, 0, 9999, &value) ? (int)value
                                                       : -1;
}

static bool parse_date_parts(const struct header *header, const struct record *record,
                             struct written_time *written)
{
    int year = read_part(header, record, COLUMN_YEAR);
    *written = (struct written_time){
        {year, read_part(header, record, COLUMN_MONTH), read_part(header, record, COLUMN_DAY)},
        .year_first = true};
    int *part = written->part;
    if (header->column[COLUMN_DAY_OF_YEAR].found) {
        part[2] = read_part(header, record, COLUMN_DAY_OF_YEAR);
        for (part[1] = 1;
             year > 0 && part[1] < 12 && isnan(timestamp_of_date(year, part[1], part[2]));
             part[1]++)
            part[2] -= (int)((timestamp_of_date(year, part[1] + 1, 1) -
                              timestamp_of_date(year, part[1], 1)) /
                             SECONDS_IN_DAY);
    }
    return year > 0 && part[1] > 0 &&
           (!header->column[FIELD_TIME].found ||
            written_time_add_clock(written, header_cell(header, record, FIELD_TIME)));
}

/* Beside a column of minutes, or of AM and PM, a bare number is the hour. */
static bool add_clock_parts(const struct header *header, const struct record *record,
                            struct written_time *written)
{
    const struct column *column = header->column;
    if (!column[COLUMN_MINUTE].found && !column[COLUMN_MERIDIEM].found)
        return true;
    if (written->has_bare_clock && written->bare_clock <= 24) {
        int minute = read_part(header, record, COLUMN_MINUTE);
        int second = read_part(header, record, COLUMN_SECOND);
        written->seconds += round(3600 * written->bare_clock) + 60 * minute + second;
        written->has_bare_clock = false;
        if (minute < 0 || minute >= 60 || second < 0 || second > 60)
            return false;
    }
    if (!column[COLUMN_MERIDIEM].found)
        return true;
    const double noon = SECONDS_IN_DAY / 2.0;
    struct span half = header_cell(header, record, COLUMN_MERIDIEM);
    written->seconds = fmod(written->seconds, noon) + (span_among(half, "pm|p.m.") ? noon : 0);
    return written->part[1] && !written->has_bare_clock && span_among(half, "am|a.m.|pm|p.m.");
}

bool row_time_parse(const struct header *header, const struct record *record,
                    struct written_time *written)
{
    struct span time = header_cell(header, record, FIELD_TIME);
    double number;
    if (header->column[COLUMN_YEAR].found)
        return parse_date_parts(header, record, written) &&
               add_clock_parts(header, record, written);
    /* In JSON, a number is what it is over HTTP. */
    if (header->is_json && !header->column[COLUMN_DATE].found && number_parse(time, &number)) {
        *written = (struct written_time){.year_first = true, .has_clock = true, .has_offset = true};
        written->seconds = written_time_of_number(number);
        return true;
    }
    return time.length &&
           written_time_parse(header_cell(header, record, COLUMN_DATE), time, written) &&
           add_clock_parts(header, record, written);
}

bool row_time_refuse(const struct header *header, const struct record *record, const char *fault,
                     struct error *error)
{
    static const size_t roles[] = {COLUMN_DATE,   COLUMN_YEAR,        COLUMN_MONTH,
                                   COLUMN_DAY,    COLUMN_DAY_OF_YEAR, FIELD_TIME,
                                   COLUMN_MINUTE, COLUMN_SECOND,      COLUMN_MERIDIEM};
    char written[ERROR_MESSAGE_SIZE / 4] = "";
    for (size_t i = 0; i < sizeof roles / sizeof *roles; i++) {
        struct span cell = header_cell(header, record, roles[i]);
        size_t length = strlen(written);
        if (cell.length)
            text_format(written + length, sizeof written - length, "%s%.*s", length ? " " : "",
                        SPAN_QUOTED(cell));
    }
    return error_fail(error, ERROR_BAD_TABLE, "time \"%s\" %s", written, fault);
}
