/* Assets, their totals by day, and the zone of those days. */
#include "daemon/store/sql.h"

#define TOTALS                                                                                     \
    "readings, seconds, judged_seconds, stopped_seconds, made_kwh, expected_kwh, stop_kwh,"        \
    "curtailment_kwh, icing_kwh, underperformance_kwh, outlier_kwh"
#define TOTAL_PLACES "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?"
#define STATE "first, shelved_until, silent_since, is_retired, watch"
#define SELECT_ASSET "SELECT " TOTALS "," STATE ", id, name FROM assets "

_Static_assert(TOTAL_COUNT == 11, "each total has a column");

static void put_totals(const struct totals *totals, struct sql_value values[TOTAL_COUNT])
{
    for (int total = 0; total < TOTAL_COUNT; total++)
        values[total] = sql_real(totals->of[total]);
}

static struct totals get_totals(sqlite3_stmt *row)
{
    struct totals totals;
    for (int total = 0; total < TOTAL_COUNT; total++)
        totals.of[total] = sqlite3_column_double(row, total);
    return totals;
}

void store_add_asset(struct store *store, struct stored_asset *asset)
{
    SQL_RUN(store, "INSERT INTO assets (name) VALUES (?)", sql_text(asset->name));
    asset->id = sqlite3_last_insert_rowid(store->database);
}

void store_save_asset(struct store *store, const struct stored_asset *asset)
{
    unsigned char watch[WATCH_MOST_BYTES];
    struct sql_value values[] = {
        [TOTAL_COUNT] = sql_time(asset->first),
        sql_time(asset->shelved_until),
        sql_time(asset->silent_since),
        sql_whole(asset->is_retired),
        sql_blob((struct span){(const char *)watch, watch_save(&asset->watch, watch)}),
        sql_whole(asset->id),
    };
    put_totals(&asset->totals, values);
    sql_next(store, sql_start(store,
                              "UPDATE assets SET (" TOTALS "," STATE ") = (" TOTAL_PLACES
                              ", ?, ?, ?, ?, ?) WHERE id = ?",
                              values, COUNT_OF(values)));
}

static void get_asset(struct store *store, sqlite3_stmt *row, struct stored_asset *asset)
{
    int column = TOTAL_COUNT;
    asset->totals = get_totals(row);
    asset->first = sql_get_time(row, column++);
    asset->shelved_until = sql_get_time(row, column++);
    asset->silent_since = sql_get_time(row, column++);
    asset->is_retired = sqlite3_column_int(row, column++);
    struct span watch = sql_get_span(row, column++);
    asset->id = sqlite3_column_int64(row, column++);
    sql_get_text(row, column, asset->name, sizeof asset->name);
    if (watch_load(&asset->watch, (const unsigned char *)watch.data, watch.length))
        return;
    asset->watch = (struct watch){0};
    store->has_failed = true;
    error_set(&store->error, ERROR_STORAGE, "the judge's state for %s is damaged", asset->name);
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

void store_add_to_day(struct store *store, int64_t asset, int64_t day, const struct totals *change)
{
    struct sql_value values[] = {[TOTAL_COUNT] = sql_whole(day), sql_whole(asset)};
    put_totals(change, values);
    sql_next(store,
             sql_start(store,
                       "INSERT INTO days (" TOTALS ", day, asset) VALUES (" TOTAL_PLACES ", ?, ?)"
                       " ON CONFLICT DO UPDATE SET (" TOTALS ") = (readings + ?1, seconds + ?2,"
                       " judged_seconds + ?3, stopped_seconds + ?4, made_kwh + ?5,"
                       " expected_kwh + ?6, stop_kwh + ?7, curtailment_kwh + ?8, icing_kwh + ?9,"
                       " underperformance_kwh + ?10, outlier_kwh + ?11)",
                       values, COUNT_OF(values)));
}

void store_each_day(struct store *store, int64_t asset, int64_t first, int64_t last,
                    day_visitor *visit, void *context)
{
    sqlite3_stmt *row = SQL(store,
                            "SELECT " TOTALS ", day FROM days INDEXED BY days_by_asset WHERE"
                            " asset = ? AND day BETWEEN ? AND ? AND readings > 0 ORDER BY day",
                            sql_whole(asset), sql_whole(first), sql_whole(last));
    while (sql_next(store, row)) {
        struct totals totals = get_totals(row);
        visit(context, sqlite3_column_int64(row, TOTAL_COUNT), &totals);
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
