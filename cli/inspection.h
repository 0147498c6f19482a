/* What reading a table through shows, for `solvane inspect`. */
#pragma once

#include "proto/table/skips.h"
#include "proto/table/table.h"

struct inspection {
    const char *name;
    const struct table *table;
    struct skips skips;
    struct field_count {
        size_t values, impossible;
        double least, most; /* of the values, in the field's own unit */
    } field[NUMBER_FIELDS];
};

void inspection_print(const struct inspection *inspection);
void inspection_print_json(const struct inspection *inspection);
