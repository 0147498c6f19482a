#include "daemon/store/transfer.h"

#include "base/word.h"
#include "daemon/store/rows.h"

#define ITS_ID "(SELECT id FROM assets WHERE name = ?)"

static const struct {
    const char *query;
    enum table_number table;
    bool starts_with_id;
} parts[] = {
    {"SELECT * FROM readings WHERE asset = " ITS_ID, TABLE_READINGS, true},
    {"SELECT * FROM days WHERE asset = " ITS_ID, TABLE_DAYS, true},
    {"SELECT * FROM entries WHERE asset = ?", TABLE_ENTRIES},
    {"SELECT * FROM alarms WHERE asset = ?", TABLE_ALARMS},
    {"SELECT * FROM assets WHERE name = ?", TABLE_ASSETS, true},
};

void transfer_each_name(struct store *store, bool (*visit)(void *context, const char *asset),
                        void *context)
{
    sqlite3_stmt *row = sql_start(
        store, "SELECT name FROM assets UNION SELECT asset FROM entries ORDER BY 1", NULL, 0);
    for (bool wants_more = true; wants_more && sql_next(store, row);) {
        char name[MAX_ASSET_BYTES + 1];
        sql_get_text(row, 0, name, sizeof name);
        wants_more = visit(context, name);
    }
    sql_stop(row);
}

int64_t transfer_id(const char *asset)
{
    unsigned char hash[BEARER_HASH_BYTES];
    bearer_hash(span_of(asset), hash);
    return (int64_t)(word_load((const char *)hash) >> 2);
}

size_t transfer_give(struct store *store, const char *asset, size_t bytes, piece_taker *take,
                     void *context)
{
    struct buffer piece = {0};
    size_t readings = 0;
    int64_t id = transfer_id(asset);
    bool wants_more = true;
    for (size_t i = 0; wants_more && i < COUNT_OF(parts); i++) {
        sqlite3_stmt *row = SQL(store, parts[i].query, sql_text(asset));
        for (struct row_change change; wants_more && sql_next(store, row);) {
            if (piece.length >= bytes) {
                wants_more = take(context, buffer_span(&piece));
                piece.length = 0;
            }
            row_of_statement(&change, parts[i].table, row);
            if (parts[i].starts_with_id)
                change.row.values[0] = sql_whole(id);
            row_write(&piece, &change);
            readings += parts[i].table == TABLE_READINGS;
        }
        sql_stop(row);
    }
    if (wants_more && !store->has_failed)
        take(context, buffer_span(&piece));
    buffer_free(&piece);
    return readings;
}

void transfer_take(struct store *store, struct span piece)
{
    rows_apply(store, piece);
}
