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
    /* Of a column of clock times with no colons. "5" is 05:00, or 00:05 where others are "130". */
    bool is_bare_hour, is_bare_clock;
    int bare_hour;
};

/* `date` is the cell of a separate date column, or empty. */
bool written_time_parse(struct span date, struct span time, struct written_time *written);

/* Adds the time of day in a cell of its own to a date. */
bool written_time_add_clock(struct written_time *written, struct span clock);

/* Unix seconds, or the milli-, micro- or nanoseconds that its size shows. */
double written_time_of_number(double number);

/* Seconds since 1970 on the writer's own clock. NaN if there is no such date in that order. */
double written_time_local(const struct written_time *written, enum date_order order);
