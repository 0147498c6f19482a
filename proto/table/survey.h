/* The reading of a whole table that comes before any row is used. */
#pragma once

#include "proto/table/table.h"

/* Settles the timeline and the decimal mark, takes the census and counts the rows. The header is
 * already found. */
bool survey_take(struct table *table, struct error *error);
