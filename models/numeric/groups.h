/* Rows gathered by the bin that a value falls in. */
#pragma once

#include <stddef.h>

/* Bin b holds `rows[start[b]]` up to `rows[start[b + 1]]`, in their first order. */
struct groups {
    size_t bins;
    size_t *start, *rows;
};

/* Bin b runs from `origin` + b × `width`. Values outside go to the first bin or the last. */
struct groups groups_make(const double *values, size_t count, double origin, double width,
                          size_t bins);

void groups_free(struct groups *groups);
