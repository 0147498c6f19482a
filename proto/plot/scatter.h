/* Points in named groups, thinned as they come so that a browser can draw them. */
#pragma once

#include <jansson.h>

#include "base/text.h"

enum {
    SCATTER_MOST_COLUMNS = 5,
    SCATTER_MOST_GROUPS = 16,
};

/* Set the columns, which end at a NULL name, and zero the rest. */
struct scatter {
    struct scatter_column {
        const char *name;
        int decimals;
    } column[SCATTER_MOST_COLUMNS + 1];
    size_t group_count;
    struct scatter_group {
        const char *name;
        size_t seen, kept, stride;
        double (*points)[SCATTER_MOST_COLUMNS];
    } group[SCATTER_MOST_GROUPS];
};

/*
 * A group keeps all of its points up to `most`, and then every second, every fourth and so on. Its
 * name must last, and is compared by address.
 */
void scatter_add(struct scatter *scatter, const char *group, size_t most, const double *point);

/* {GROUP: {"count": how many there were, COLUMN: [...]}}. It empties the scatter. */
json_t *scatter_finish(struct scatter *scatter);
