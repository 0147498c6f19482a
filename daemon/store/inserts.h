/*
 * Adds rows to the table of readings, which is most of what the writer does. Most of a row is NULL,
 * so a statement binds only the rest; and rows of one shape go in together, which spares SQLite a
 * search from the root for each.
 */
#pragma once

#include "daemon/store/sql.h"

enum {
    INSERT_COLUMNS = 44
};

/* Start `columns` and `count` at zero, and fill the columns in order. */
struct sparse_row {
    uint64_t columns; /* a bit for each that is not NULL */
    size_t count;
    struct sql_value values[INSERT_COLUMNS];
};

static inline void sparse_row_add(struct sparse_row *row, int column, struct sql_value value)
{
    if (value.type == SQLITE_NULL)
        return;
    row->columns |= UINT64_C(1) << column;
    row->values[row->count++] = value;
}

struct inserts *inserts_create(void);
void inserts_destroy(struct inserts *inserts);

/* The row's key must be new. It waits, with its text borrowed, until the flush. */
void inserts_add(struct store *store, const struct sparse_row *row);

/* Every other statement does this first. */
void inserts_flush(struct store *store);
