/* Numbers as tables write them: either decimal mark, marks for thousands, and words for missing. */
#pragma once

#include "proto/table/units.h"

/* Whether a cell says that there is no value. */
bool numbers_is_missing(struct span cell);

/* A number with that decimal mark, and perhaps the other between its thousands. */
bool numbers_parse(struct span cell, char mark, double *value);

/*
 * False if the cell is not a number. A missing value, a sentinel such as -9999 included, is NaN.
 * The cell lies in a text that may be read up to `text_end`.
 */
bool numbers_read(struct span cell, const char *text_end, char mark, double *value);

/* The same for a cell that repeats its column's unit, as "45%" and "8.2 m/s" do. */
bool numbers_read_with_unit(struct span cell, enum field field, const struct unit *unit, char mark,
                            double *value);

/* Whether a logger might write this for missing, in a column where it is impossible: 9999, -99. */
bool numbers_may_be_sentinel(double value);
