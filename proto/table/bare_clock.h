/*
 * A time of day that is only a number, in a column of its own. "5" may be 05:00 or 00:05, and
 * "0.25" may be 00:25, 00:15 or 06:00, so the signs in the whole column decide.
 */
#pragma once

#include "base/text.h"

/* They combine as a mask. */
enum clock_sign {
    CLOCK_OVER_ONE = 1,
    CLOCK_FRACTION = 2,
    CLOCK_LIKE_MINUTES = 4,   /* 10.20, but not 10.25 or 10.50 */
    CLOCK_UNLIKE_MINUTES = 8, /* 10.5 or 10.75 */
    CLOCK_HHMM = 16,
};

enum clock_count {
    CLOCK_COUNTS_HOURS,
    CLOCK_COUNTS_DAYS,
    CLOCK_COUNTS_DOTTED,
    CLOCK_COUNTS_HHMM,
};

/* False if the cell is no such number. */
bool bare_clock_read(struct span cell, double *number, unsigned *signs);

enum clock_count bare_clock_count(unsigned signs);

/* Past midnight. NaN if it is no time of day when counted so. */
double bare_clock_seconds(double number, enum clock_count count);
