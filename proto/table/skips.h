/* Counts the rows that could not be read, by the kind of reason. */
#pragma once

#include "models/readings.h"

enum {
    SKIP_KINDS = 8 /* the last also takes any further kinds */
};

/* Zeroed, it is empty and ready. */
struct skips {
    size_t total, kind_count;
    struct skip_kind {
        uint64_t shape;
        size_t count;
        char first[REJECTION_SIZE];
    } kind[SKIP_KINDS];
};

/* Reasons that differ only in their numbers and quotations are of one kind. */
void skips_add(struct skips *skips, const char *reason);

/* Adds the batch's rejected rows. */
void skips_add_batch(struct skips *skips, const struct readings *readings);

/* Says on standard error how many of `rows` were skipped, and why. */
void skips_log(const struct skips *skips, const char *source, size_t rows);
