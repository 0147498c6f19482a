/* The one reader of CSV, for files and for request bodies. */
#pragma once

#include "base/buffer.h"
#include "models/model.h"
#include "proto/table/timeline.h"

struct table {
    struct table_options options; /* filled in with what the table states */
    size_t max_row_bytes;
    struct header header; /* `header.rows` is a cursor over all of the rows */
    struct timeline timeline;
    const char *encoding; /* NULL for UTF-8 */
    uint32_t numbers;     /* FIELD_BITs of the columns that hold numbers */
    char decimal_mark;
    double period; /* of a row that gives none; NaN if unknown */
};

/*
 * Converts `text` to UTF-8 and settles how to read it. The table borrows the text. Returns NULL,
 * naming the line and the flag that would help, rather than guess.
 */
struct table *table_open(struct buffer *text, const struct table_options *options,
                         size_t max_row_bytes, struct error *error);

/* Refills the batch from the cursor; it is empty at the end. A bad row is rejected. Any thread. */
void table_read(const struct table *table, struct cursor *cursor, struct readings *readings);

/*
 * The same, a row at a time, from any tables. Adding fails at the end, and when the batch is full
 * or was started by a table with another kind of unit for power.
 */
void table_start_batch(const struct table *table, struct readings *readings);
bool table_add_row(const struct table *table, struct cursor *cursor, struct readings *readings);

/* Moves past a row, and gives its time as written, or NaN. False at the end. */
bool table_skim_time(const struct table *table, struct cursor *cursor, double *time);

/* A line for the user on which columns and units were taken. */
void table_describe(const struct table *table, char *out, size_t size);

void table_close(struct table *table);
