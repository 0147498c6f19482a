/* Instants as RFC 3339 text and as Unix seconds. */
#pragma once

#include "models/field.h"

enum {
    TIMESTAMP_TEXT_SIZE = 24,
    TIMESTAMP_DATE_SIZE = 11,
};

/* Midnight at the start of a Gregorian date, as Unix seconds. NaN if there is no such date. */
double timestamp_of_date(int year, int month, int day);

/* A number as Unix seconds. From 1e11 up it is milliseconds. */
double timestamp_of_number(double number);

/*
 * Moves past the digits after a decimal mark, and returns the fraction of a second that
 * they make.
 */
double timestamp_take_fraction(struct span *text);

/* Reads "Z", "+02", "+0200" or "+02:00" as seconds east of UTC. */
bool timestamp_parse_offset(struct span text, int *offset);

/* Reads an RFC 3339 time, which must have an offset. */
bool timestamp_parse(struct span text, double *time);

/* Reads that or a number. NaN if it is neither. */
double timestamp_read(struct span text);

/*
 * Writes UTC, with milliseconds only if there are any. For the years 1900 to 2199. Returns
 * the end.
 */
char *timestamp_write(char *out, double time);

/* Writes a day since 1970 as "2024-03-01". A zone's date may lie a day outside those years. */
void timestamp_write_date(char out[TIMESTAMP_DATE_SIZE], int64_t day);
