/* Tells apart a table's two passes through the hour that repeats when the clocks go back. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum row_order {
    ROWS_OLDEST_FIRST,
    ROWS_NEWEST_FIRST,
    ROWS_SHUFFLED,
};

enum pass {
    PASS_FIRST,
    PASS_SECOND,
    PASS_UNKNOWN,
};

struct repeated_row {
    uint64_t asset, content; /* hashes */
    size_t line;
    double local, later_instant;
    enum pass pass;
};

/* Zeroed, it is empty and ready. Add every such row, in order, and then settle it. */
struct repeated_hours {
    size_t count;
    struct repeated_row *rows;
};

void repeated_hours_add(struct repeated_hours *hours, struct repeated_row row);

/* `earliest` is the first instant of the other rows, or NaN if they keep no pace. */
void repeated_hours_settle(struct repeated_hours *hours, enum row_order order, double earliest);

/* Any thread. */
enum pass repeated_hours_pass(const struct repeated_hours *hours, size_t line);

void repeated_hours_clear(struct repeated_hours *hours);
