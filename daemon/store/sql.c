#include "daemon/store/sql.h"

#include <string.h>

#include "daemon/store/inserts.h"

static void note_failure(struct store *store)
{
    if (store->has_failed)
        return;
    store->has_failed = true;
    int code = sqlite3_errcode(store->database), cause = sqlite3_system_errno(store->database);
    bool has_cause = cause && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN);
    error_set(&store->error, ERROR_STORAGE, "%s%s%s", sqlite3_errmsg(store->database),
              has_cause ? ": " : "", has_cause ? strerror(cause) : "");
}

void store_fail(struct store *store, const struct error *error)
{
    if (!store->has_failed)
        store->error = *error;
    store->has_failed = true;
}

void sql_bind_one(sqlite3_stmt *statement, int place, const struct sql_value *value)
{
    if (value->type == SQLITE_INTEGER)
        sqlite3_bind_int64(statement, place, value->whole);
    else if (value->type == SQLITE_FLOAT)
        sqlite3_bind_double(statement, place, value->real);
    else if (value->type == SQLITE_TEXT)
        sqlite3_bind_text(statement, place, value->text, -1, SQLITE_STATIC);
    else if (value->type == SQLITE_BLOB)
        sqlite3_bind_blob64(statement, place, value->blob.data, value->blob.length, SQLITE_STATIC);
    else
        sqlite3_bind_null(statement, place);
}

void sql_bind(sqlite3_stmt *statement, const struct sql_value *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sql_bind_one(statement, (int)i + 1, &values[i]);
}

sqlite3_stmt *sql_prepare(struct store *store, const char *text)
{
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v3(store->database, text, -1, SQLITE_PREPARE_PERSISTENT, &statement,
                           NULL) != SQLITE_OK)
        note_failure(store);
    return statement;
}

sqlite3_stmt *sql_start(struct store *store, const char *text, const struct sql_value *values,
                        size_t count)
{
    inserts_flush(store);
    if (store->has_failed)
        return NULL;
    sqlite3_stmt *statement = g_hash_table_lookup(store->statements, text);
    if (!statement && (statement = sql_prepare(store, text)))
        g_hash_table_insert(store->statements, (void *)text, statement);
    if (statement)
        sql_bind(statement, values, count);
    return statement;
}

bool sql_next(struct store *store, sqlite3_stmt *statement)
{
    int result = statement && !store->has_failed ? sqlite3_step(statement) : SQLITE_DONE;
    if (result == SQLITE_ROW)
        return true;
    if (result != SQLITE_DONE)
        note_failure(store);
    sql_stop(statement);
    return false;
}

void sql_stop(sqlite3_stmt *statement)
{
    sqlite3_reset(statement);
}

void sql_script(struct store *store, const char *text)
{
    if (!store->has_failed && sqlite3_exec(store->database, text, NULL, NULL, NULL) != SQLITE_OK)
        note_failure(store);
}

int64_t sql_number(struct store *store, const char *text)
{
    sqlite3_stmt *row = sql_start(store, text, NULL, 0);
    int64_t number = sql_next(store, row) ? sqlite3_column_int64(row, 0) : 0;
    sql_stop(row);
    return number;
}

double sql_get_real(sqlite3_stmt *row, int column)
{
    return column == SQL_ABSENT || sqlite3_column_type(row, column) == SQLITE_NULL
               ? NAN
               : sqlite3_column_double(row, column);
}

double sql_get_time(sqlite3_stmt *row, int column)
{
    return sql_get_real(row, column) / 1000;
}

struct span sql_get_span(sqlite3_stmt *row, int column)
{
    const char *data = column == SQL_ABSENT ? NULL : sqlite3_column_blob(row, column);
    return data ? (struct span){data, (size_t)sqlite3_column_bytes(row, column)} : span_of("");
}

void sql_get_text(sqlite3_stmt *row, int column, char *out, size_t size)
{
    struct span text = sql_get_span(row, column);
    *(char *)mempcpy(out, text.data, MIN(text.length, size - 1)) = '\0';
}

unsigned sql_get_name(sqlite3_stmt *row, int column, const struct span *names, unsigned count)
{
    return verdict_find_name(names, count, sql_get_span(row, column)) % count;
}

enum field sql_get_field(sqlite3_stmt *row, int column)
{
    struct span name = sql_get_span(row, column);
    enum field field = name.length ? field_find(name) : FIELD_NONE;
    return field == FIELD_NONE ? 0 : field;
}
