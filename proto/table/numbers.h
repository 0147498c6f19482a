/* Numbers as tables write them: either decimal mark, marks for thousands, and words for missing. */
#pragma once

#include "proto/table/header.h"

/* Whether a cell says that there is no value. */
bool numbers_is_missing(struct span cell);

/* Settles the decimal mark, '.' or ',', from the whole table. */
bool numbers_find_mark(const struct header *header, char *mark, struct error *error);

/*
 * False if the cell is not a number. A missing value, a sentinel such as -9999 included, is NaN.
 * The cell lies in a text that may be read up to `text_end`.
 */
bool numbers_read(struct span cell, const char *text_end, char mark, double *value);
