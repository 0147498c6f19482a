/*
 * A date and time as a table writes it, before its zone and its order of day and month are
 * known.
 */
#pragma once

#include "proto/table/table_options.h"

struct written_time {
    int part[3];            /* the date's numbers as written; all 0 if `seconds` counts from 1970 */
    bool year_first;        /* plainly so: the first part has four digits, or the month is named */
    bool year_last;         /* plainly so */
    bool may_be_year_first; /* as 24-03-01 may */
    double seconds;         /* past the date's midnight */
    bool has_clock, has_offset;
    int offset; /* seconds east of UTC */
    /* These two depend on the rest of the column. A bare clock is not yet in `seconds`. */
    bool has_bare_clock, is_ten_digits;
    double bare_clock;
    unsigned clock_signs;
};

/* `date` is the cell of a separate date column, or empty. */
bool written_time_parse(struct span date, struct span time, struct written_time *written);

/* Adds the time of day in a cell of its own to a date. */
bool written_time_add_clock(struct written_time *written, struct span clock);

/* Ten digits read as 2024031308 rather than as Unix seconds, on the writer's clock; or NaN. */
double written_time_as_hour(const struct written_time *written);

/* Unix seconds, or the milli-, micro- or nanoseconds that its size shows. */
double written_time_of_number(double number);

/* Seconds since 1970 on the writer's own clock. NaN if there is no such date in that order. */
double written_time_local(const struct written_time *written, enum date_order order);
