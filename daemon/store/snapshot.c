/* A replica's whole state but for its archived readings. */
#include "daemon/store/replica_state.h"

enum {
    MOST_SEGMENTS_BEHIND = 64 /* past this, it is quicker to lead with none than to catch up */
};

void replica_dump(struct store *store, piece_taker *take, void *context)
{
    struct buffer piece = {0};
    bool wants_more = true;
    for (enum table_number table = TABLE_ASSETS; table < TABLE_COUNT; table++) {
        char text[64];
        text_format(text, sizeof text, "SELECT * FROM %s", table_names[table]);
        sqlite3_stmt *row = sql_prepare(store, text);
        for (struct row_change change; wants_more && sql_next(store, row);) {
            row_of_statement(&change, table, row);
            row_write(&piece, &change);
            if (piece.length >= PIECE_BYTES) {
                wants_more = take(context, buffer_span(&piece));
                piece.length = 0;
            }
        }
        sqlite3_finalize(row);
    }
    if (wants_more)
        take(context, buffer_span(&piece));
    buffer_free(&piece);
}

void replica_begin_restoring(struct store *store)
{
    for (enum table_number table = TABLE_ASSETS; table < TABLE_COUNT; table++) {
        char text[64];
        text_format(text, sizeof text, "DELETE FROM %s", table_names[table]);
        sql_script(store, text);
    }
}

void replica_add_piece(struct store *store, struct span piece)
{
    rows_apply(store, piece);
}

/* The readings that it had are kept if the segments since then are few. */
static void renew_readings(struct store *store)
{
    const char *newer = "SELECT number FROM segments, replica WHERE through > position ORDER BY 1";
    if (!replica_position(store) ||
        sql_number(store, "SELECT count(*) FROM segments, replica WHERE through > position") >
            MOST_SEGMENTS_BEHIND) {
        sql_script(store, "DELETE FROM readings; UPDATE replica SET filled_from ="
                          " (SELECT coalesce(max(number) + 1, 0) FROM segments)");
        store->replica->is_whole = false;
        return;
    }
    struct buffer readings = {0};
    for (sqlite3_stmt *row = sql_start(store, newer, NULL, 0); sql_next(store, row);)
        if (replica_fetch(store, sqlite3_column_int64(row, 0), &readings))
            rows_apply(store, buffer_span(&readings));
    buffer_free(&readings);
}

void replica_end_restoring(struct store *store, int64_t position)
{
    renew_readings(store);
    sqlite3_stmt *row = sql_start(store, "SELECT readings FROM fresh ORDER BY position", NULL, 0);
    while (sql_next(store, row))
        rows_apply(store, sql_get_span(row, 0));
    SQL_RUN(store, "UPDATE replica SET position = ?", sql_whole(position));
}
