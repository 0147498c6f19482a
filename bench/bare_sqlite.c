/*
 * The peer for durable ingest: bare_sqlite FROM TO ORDER BATCH copies the readings of a state
 * database into a new one, with the same table and settings and a commit for each batch. It prints
 * the seconds that the inserts took; the rows are in memory before that.
 */
#include <glib.h>
#include <sqlite3.h>
#include <stdbool.h>
#include <stdio.h>

static sqlite3_stmt *prepare(sqlite3 *database, const char *text)
{
    sqlite3_stmt *statement;
    if (sqlite3_prepare_v2(database, text, -1, &statement, NULL) != SQLITE_OK)
        g_error("%s", sqlite3_errmsg(database));
    return statement;
}

static void run(sqlite3 *database, const char *text)
{
    if (sqlite3_exec(database, text, NULL, NULL, NULL) != SQLITE_OK)
        g_error("%s", sqlite3_errmsg(database));
}

struct cell {
    int place; /* 0 ends a row */
    sqlite3_value *value;
};

static GArray *load(sqlite3_stmt *rows)
{
    GArray *cells = g_array_new(false, false, sizeof(struct cell));
    while (sqlite3_step(rows) == SQLITE_ROW) {
        for (int i = 0; i < sqlite3_column_count(rows); i++)
            if (sqlite3_column_type(rows, i) != SQLITE_NULL)
                g_array_append_vals(
                    cells, &(struct cell){i + 1, sqlite3_value_dup(sqlite3_column_value(rows, i))},
                    1);
        g_array_append_vals(cells, &(struct cell){0}, 1);
    }
    return cells;
}

static void insert(sqlite3 *to, sqlite3_stmt *statement, const GArray *cells, gint64 batch)
{
    run(to, "BEGIN");
    for (gint64 i = 0, rows = 0; i < cells->len; i++) {
        const struct cell *cell = &g_array_index(cells, struct cell, i);
        if (cell->place) {
            sqlite3_bind_value(statement, cell->place, cell->value);
            continue;
        }
        if (sqlite3_step(statement) != SQLITE_DONE)
            g_error("%s", sqlite3_errmsg(to));
        sqlite3_reset(statement);
        sqlite3_clear_bindings(statement);
        if (++rows % batch == 0)
            run(to, "COMMIT; BEGIN");
    }
    run(to, "COMMIT");
}

int main(int argc, char **argv)
{
    sqlite3 *from, *to;
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    if (argc != 5 || sqlite3_open(argv[1], &from) || sqlite3_open(argv[2], &to))
        return 2;
    run(to, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF;"
            "PRAGMA cache_size = -24000; PRAGMA wal_autocheckpoint = 10000");
    sqlite3_stmt *schema = prepare(from, "SELECT sql FROM sqlite_schema WHERE name = 'readings'");
    sqlite3_step(schema);
    run(to, (const char *)sqlite3_column_text(schema, 0));
    sqlite3_stmt *rows =
        prepare(from, g_strconcat("SELECT * FROM readings ORDER BY ", argv[3], NULL));
    GString *text = g_string_new("INSERT INTO readings VALUES (?");
    for (int i = 1; i < sqlite3_column_count(rows); i++)
        g_string_append(text, ", ?");
    sqlite3_stmt *statement = prepare(to, g_string_append(text, ")")->str);
    GArray *cells = load(rows);
    gint64 start = g_get_monotonic_time();
    insert(to, statement, cells, g_ascii_strtoll(argv[4], NULL, 10));
    printf("%f\n", (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC);
    return 0;
}
