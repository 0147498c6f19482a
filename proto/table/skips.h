/* Counts the rows that could not be read, by the kind of reason. */
#pragma once

#include "models/readings.h"

enum {
    SKIP_KINDS = 8 /* the last also takes any further kinds */
};

/* Zeroed, it is empty and ready. */
struct skips {
    size_t impossible[NUMBER_FIELDS]; /* among the rows that were read */
    size_t total, kind_count;
    struct skip_kind {
        uint64_t shape;
        size_t count;
        char first[REJECTION_SIZE];
    } kind[SKIP_KINDS];
};

/* Adds a row if it was rejected, and counts its impossible values if not. */
void skips_add_row(struct skips *skips, const struct readings *readings, size_t row);

/* The same for each row. */
void skips_add_batch(struct skips *skips, const struct readings *readings);

/* Says on standard error how many of `rows` were skipped, and why. */
void skips_log(const struct skips *skips, const char *source, size_t rows);
