/* The rows of a command's files, a batch at a time: as they come, or else sorted by time. */
#pragma once

#include "cli/command.h"
#include "proto/table/skips.h"
#include "proto/table/table.h"

struct feed_file {
    const char *name;
    struct table *table;
    struct skips skips;
};

struct timed_row {
    double time;
    uint32_t number, file; /* the first is in the files' order */
    const char *at;
    size_t line;
};

struct feed {
    size_t count;
    struct feed_file *files;
    size_t row_count, taken;
    size_t current; /* the file that the last batch came from, unless they are sorted */
    bool has_started;
    struct cursor rows;
    struct timed_row *sorted; /* or NULL. Rows with no time come last. */
};

/* Reads every file through once, and says how. Close the feed afterwards, even on failure. */
bool feed_open(struct feed *feed, const struct arguments *arguments,
               const struct table_options *options, struct error *error);

/* Whether the rows, as they come, never go back in time; or at least no one asset's do. */
bool feed_is_in_order(const struct feed *feed);
bool feed_is_in_order_by_asset(const struct feed *feed);

/* It holds all of the text. Call it before reading. */
bool feed_sort(struct feed *feed, struct error *error);

/* Refills the batch. False at the end or on a failure, so follow it with feed_check(). */
bool feed_read(struct feed *feed, struct readings *readings);
bool feed_check(const struct feed *feed, struct error *error);

/* From 0 to 1. */
double feed_share(const struct feed *feed);

/* Says on standard error which rows could not be read. Of those `rejected` in all, more may be a
 * column's fault. */
void feed_log_skips(const struct feed *feed, size_t rejected);

void feed_close(struct feed *feed);
