/* Assets, their totals by day, and the zone of those days. */
#include "base/word.h"
#include "daemon/store/sql.h"

#define TOTALS                                                                                     \
    "readings, seconds, judged_seconds, stopped_seconds, made_kwh, expected_kwh, stop_kwh,"        \
    "curtailment_kwh, icing_kwh, underperformance_kwh, outlier_kwh"
#define STATE "first, shelved_until, silent_since, is_retired, totals, watch"
#define SELECT_ASSET "SELECT " STATE ", id, name FROM assets "

_Static_assert(TOTAL_COUNT == 11, "a new total needs a migration");

/*
 * Every commit rewrites its assets' rows, which SQLite does in place only if their size holds. So
 * the totals are little-endian words (the waiting day, its totals, and those of all time), and the
 * watch is padded with zeros after two bytes of its length.
 */
enum {
    TOTALS_BYTES = 8 * (1 + 2 * TOTAL_COUNT),
    WATCH_STEP = 256,
};

static char *put_totals(char *at, const struct totals *totals)
{
    for (int total = 0; total < TOTAL_COUNT; total++, at += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, &totals->of[total], sizeof word);
        word_store(at, word);
    }
    return at;
}

static const char *get_totals(const char *at, struct totals *totals)
{
    for (int total = 0; total < TOTAL_COUNT; total++, at += sizeof(uint64_t)) {
        uint64_t word = word_load(at);
        memcpy(&totals->of[total], &word, sizeof word);
    }
    return at;
}

void store_add_asset(struct store *store, struct stored_asset *asset)
{
    SQL_RUN(store, "INSERT INTO assets (name) VALUES (?)", sql_text(asset->name));
    asset->id = sqlite3_last_insert_rowid(store->database);
}

void store_save_asset(struct store *store, const struct stored_asset *asset)
{
    char totals[TOTALS_BYTES];
    word_store(totals, (uint64_t)asset->day);
    put_totals(put_totals(totals + sizeof(uint64_t), &asset->day_change), &asset->totals);
    unsigned char watch[2 + WATCH_MOST_BYTES + WATCH_STEP];
    size_t length = watch_save(&asset->watch, watch + 2);
    watch[0] = (unsigned char)length;
    watch[1] = (unsigned char)(length >> 8);
    memset(watch + 2 + length, 0, WATCH_STEP);
    size_t padded = (2 + length + WATCH_STEP - 1) / WATCH_STEP * WATCH_STEP;
    SQL_RUN(store, "UPDATE assets SET (" STATE ") = (?, ?, ?, ?, ?, ?) WHERE id = ?",
            sql_time(asset->first), sql_time(asset->shelved_until), sql_time(asset->silent_since),
            sql_whole(asset->is_retired), sql_blob((struct span){totals, sizeof totals}),
            sql_blob((struct span){(const char *)watch, padded}), sql_whole(asset->id));
}

static bool get_state(struct span totals, struct span watch, struct stored_asset *asset)
{
    const unsigned char *bytes = (const unsigned char *)watch.data;
    if (totals.length != TOTALS_BYTES || watch.length < 2)
        return false;
    asset->day = (int64_t)word_load(totals.data);
    get_totals(get_totals(totals.data + sizeof(uint64_t), &asset->day_change), &asset->totals);
    size_t length = bytes[0] | (size_t)bytes[1] << 8;
    return length <= watch.length - 2 && watch_load(&asset->watch, bytes + 2, length);
}

static void get_asset(struct store *store, sqlite3_stmt *row, struct stored_asset *asset)
{
    int column = 0;
    asset->first = sql_get_time(row, column++);
    asset->shelved_until = sql_get_time(row, column++);
    asset->silent_since = sql_get_time(row, column++);
    asset->is_retired = sqlite3_column_int(row, column++);
    struct span totals = sql_get_span(row, column++), watch = sql_get_span(row, column++);
    asset->id = sqlite3_column_int64(row, column++);
    sql_get_text(row, column, asset->name, sizeof asset->name);
    if (get_state(totals, watch, asset))
        return;
    store->has_failed = true;
    error_set(&store->error, ERROR_STORAGE, "the state of asset %s is damaged", asset->name);
    *asset = (struct stored_asset){0};
}

bool store_find_asset(struct store *store, const char *name, struct stored_asset *asset)
{
    sqlite3_stmt *row = SQL(store, SELECT_ASSET "WHERE name = ?", sql_text(name));
    if (!sql_next(store, row))
        return false;
    get_asset(store, row, asset);
    sql_stop(row);
    return true;
}

void store_each_asset(struct store *store,
                      void (*visit)(void *context, const struct stored_asset *asset), void *context)
{
    sqlite3_stmt *row = sql_start(store, SELECT_ASSET "ORDER BY name", NULL, 0);
    for (struct stored_asset asset; sql_next(store, row); visit(context, &asset))
        get_asset(store, row, &asset);
}

void store_settle_day(struct store *store, struct stored_asset *asset)
{
    struct sql_value values[] = {[TOTAL_COUNT] = sql_whole(asset->id), sql_whole(asset->day)};
    bool has_change = false;
    for (int total = 0; total < TOTAL_COUNT; total++) {
        values[total] = sql_real(asset->day_change.of[total]);
        has_change |= asset->day_change.of[total] != 0;
    }
    asset->day_change = (struct totals){0};
    if (!has_change)
        return;
    sql_next(store,
             sql_start(store,
                       "INSERT INTO days (" TOTALS ", asset, day)"
                       " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
                       " ON CONFLICT DO UPDATE SET (" TOTALS ") = (readings + ?1, seconds + ?2,"
                       " judged_seconds + ?3, stopped_seconds + ?4, made_kwh + ?5,"
                       " expected_kwh + ?6, stop_kwh + ?7, curtailment_kwh + ?8, icing_kwh + ?9,"
                       " underperformance_kwh + ?10, outlier_kwh + ?11)",
                       values, COUNT_OF(values)));
}

void store_each_day(struct store *store, const struct stored_asset *asset, int64_t first,
                    int64_t last, day_visitor *visit, void *context)
{
    sqlite3_stmt *row =
        SQL(store,
            "SELECT " TOTALS ", day FROM days WHERE asset = ? AND day BETWEEN ? AND ? ORDER BY day",
            sql_whole(asset->id), sql_whole(first), sql_whole(last));
    int64_t waiting = asset->day >= first && asset->day <= last ? asset->day : INT64_MAX;
    for (bool has_row = sql_next(store, row); has_row || waiting != INT64_MAX;) {
        int64_t stored = has_row ? sqlite3_column_int64(row, TOTAL_COUNT) : INT64_MAX;
        int64_t day = MIN(stored, waiting);
        struct totals totals = day == waiting ? asset->day_change : (struct totals){0};
        waiting = day == waiting ? INT64_MAX : waiting;
        for (int total = 0; day == stored && total < TOTAL_COUNT; total++)
            totals.of[total] += sqlite3_column_double(row, total);
        has_row = day == stored ? sql_next(store, row) : has_row;
        if (totals.of[TOTAL_READINGS] > 0)
            visit(context, day, &totals);
    }
}

void store_get_timezone(struct store *store, char *name, size_t size)
{
    sqlite3_stmt *row = SQL(store, "SELECT value FROM facts WHERE name = ?", sql_text("timezone"));
    *name = '\0';
    while (sql_next(store, row))
        sql_get_text(row, 0, name, size);
}

void store_set_timezone(struct store *store, const char *name)
{
    SQL_RUN(store, "REPLACE INTO facts VALUES ('timezone', ?)", sql_text(name));
}
