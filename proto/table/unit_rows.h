/* The rows under a header that give its units, or say how each column was worked out. */
#pragma once

#include "proto/table/header.h"

/* Takes their units, and moves past them. */
bool unit_rows_take(struct header *header, struct cursor *rows, struct error *error);
