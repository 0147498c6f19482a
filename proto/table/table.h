/* The one reader of tables of readings, for files and for request bodies. */
#pragma once

#include "proto/table/census.h"
#include "proto/table/timeline.h"

struct table {
    struct sheet sheet;           /* gives cursors over the rows */
    struct table_options options; /* filled in with what the table states */
    size_t max_row_bytes;
    struct preamble preamble;
    struct header header;
    struct timeline timeline;
    struct census census;
    struct buffer notes;    /* remarks for the user, a line each */
    struct span sole_asset; /* of every row, in `options`; its data is NULL if a column says */
    size_t row_count;
    uint32_t numbers; /* FIELD_BITs of the columns that hold numbers */
    double period;    /* of a row that gives none, unless its asset has its own; NaN if unknown */
    bool has_own_periods;
};

/*
 * Reads the source through, to settle how to read it, and then owns it, unless it fails.
 * Returns NULL, naming the line and the flag that would help, rather than guess.
 */
struct table *table_open(struct source *source, const struct table_options *options,
                         size_t max_row_bytes, struct error *error);

/* Refills the batch from the cursor; it is empty at the end. A bad row is rejected. Any thread. */
void table_read(const struct table *table, struct cursor *cursor, struct readings *readings);

/*
 * The same, a row at a time, from any tables. Adding fails at the end, and when the batch is full
 * or was started by a table with another kind of unit for power.
 */
void table_start_batch(const struct table *table, struct readings *readings);
bool table_add_row(const struct table *table, struct cursor *cursor, struct readings *readings);

/* Moves past a row, and gives the end of its period, or NaN. False at the end. */
bool table_skim_time(const struct table *table, struct cursor *cursor, double *time);

/* The period of that asset's rows, where they give none; or NaN. */
double table_period_of(const struct table *table, struct span asset);

/* The seconds from the time in that asset's rows to the end of their period. */
double table_shift_of(const struct table *table, struct span asset);

/* Whose row it is; empty if nothing says. It may be copied to `space`. */
struct span table_asset(const struct table *table, const struct record *record,
                        char space[MAX_LABEL_BYTES + 1]);

static inline bool table_has_times(const struct header *header)
{
    return header->column[FIELD_TIME].found || header->column[COLUMN_YEAR].found;
}

void table_close(struct table *table);
