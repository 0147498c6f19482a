/* Files joined with `cat` are one table only if their headers, units and first lines agree. */
#pragma once

#include "proto/table/header.h"
#include "proto/table/preamble.h"

struct joins {
    const struct header *header;
    const struct preamble *preamble;
    sheet_judge *judge; /* of a header */
    const void *context;
    size_t cells_studied; /* start it at 0 */
};

/* Looks at the lines that lie between two good rows, or after the last. */
bool joins_check(struct joins *joins, struct cursor between, struct error *error);
