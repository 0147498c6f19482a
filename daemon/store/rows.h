/*
 * Changes to rows as bytes, which a cluster keeps in NATS. Stored data depends on this format.
 *
 * A change is its table's number, plus 128 for a deletion; a bit for each column that is not NULL;
 * and those columns, each as SQLite's number for its type and then its value. A deletion has only
 * the row's number. Whole numbers take seven bits a byte, and reals are little-endian words.
 */
#pragma once

#include "daemon/store/inserts.h"

/* A new one goes at the end. */
enum table_number {
    TABLE_READINGS,
    TABLE_ASSETS,
    TABLE_DAYS,
    TABLE_ALARMS,
    TABLE_ENTRIES,
    TABLE_NOTICES,
    TABLE_MESSAGES,
    TABLE_CHANGES,
    TABLE_FACTS,
    TABLE_FRESH,
    TABLE_SEGMENTS,
    TABLE_COUNT
};

extern const char *const table_names[TABLE_COUNT];

struct row_change {
    enum table_number table;
    bool is_deletion;
    struct sparse_row row;
};

/* Empties its row. */
void row_start(struct row_change *change, enum table_number table, bool is_deletion);

/* These borrow text and blobs. */
void row_add_value(struct row_change *change, int column, sqlite3_value *value);
void row_of_statement(struct row_change *change, enum table_number table, sqlite3_stmt *row);

void row_write(struct buffer *out, const struct row_change *change);

/* Takes the first change off the bytes, and borrows from them. Fails the store if it is damaged. */
bool row_read(struct store *store, struct span *bytes, struct row_change *change);

/* With `yields`, a reading gives way to one that is there. */
void row_apply(struct store *store, const struct row_change *change, bool yields);

/* Applies them all, in order. */
void rows_apply(struct store *store, struct span bytes);
