/* The rows under a header that give its units, or say how each column was worked out. */
#pragma once

#include "proto/table/header.h"

/* Takes their units, and moves past them. */
bool unit_rows_take(struct header *header, struct cursor *rows, struct error *error);

/* A row of units may also stand just above the header. */
void unit_rows_take_above(struct header *header, struct span preamble);

/* Says that a unit is not known, and what to do. Returns false. */
bool unit_rows_refuse(enum field field, struct span unit, struct error *error);
