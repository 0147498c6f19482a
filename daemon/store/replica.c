/* Recording a leading copy's changes, and applying them to another. */
#define SQLITE_ENABLE_PREUPDATE_HOOK /* Debian's library has it, but the header must be told */

#include "daemon/store/replica_state.h"

/* All but the first are tables like any other, whose changes are recorded. */
static const char TABLES[] =
    "PRAGMA synchronous = NORMAL;"
    "PRAGMA cache_size = -8000;"
    "PRAGMA wal_autocheckpoint = 4000;"
    "CREATE TABLE IF NOT EXISTS replica (position INTEGER, filled_from INTEGER);"
    "INSERT INTO replica SELECT 0, 0 WHERE NOT EXISTS (SELECT 1 FROM replica);"
    "CREATE TABLE IF NOT EXISTS fresh (position INTEGER PRIMARY KEY, readings BLOB);"
    "CREATE TABLE IF NOT EXISTS segments (number INTEGER PRIMARY KEY, through INTEGER,"
    " first INTEGER, last INTEGER, made INTEGER);";

static enum table_number find_table(const char *name)
{
    enum table_number table = 0;
    while (table < TABLE_COUNT && strcmp(name, table_names[table]) != 0)
        table++;
    return table;
}

/*
 * Other deletions need no record: they make way for a row of the same key, or are of expired
 * readings, which each copy drops for itself. Fresh readings are made from the record.
 */
static bool is_recorded(enum table_number table, bool is_deletion)
{
    if (is_deletion)
        return table == TABLE_NOTICES || table == TABLE_MESSAGES || table == TABLE_FRESH ||
               table == TABLE_SEGMENTS;
    return table < TABLE_COUNT && table != TABLE_FRESH;
}

static void record_change(void *context, sqlite3 *database, int operation, const char *schema,
                          const char *name, sqlite3_int64 old_key, sqlite3_int64 new_key)
{
    struct replica *replica = context;
    struct row_change change;
    (void)schema, (void)new_key;
    row_start(&change, find_table(name), operation == SQLITE_DELETE);
    if (replica->is_filling || !is_recorded(change.table, change.is_deletion))
        return;
    if (change.is_deletion)
        sparse_row_add(&change.row, 0, sql_whole(old_key));
    int count = change.is_deletion ? 0 : sqlite3_preupdate_count(database);
    for (int column = 0; column < count; column++) {
        sqlite3_value *value;
        if (sqlite3_preupdate_new(database, column, &value) != SQLITE_OK)
            abort(); /* it is out of memory */
        row_add_value(&change, column, value);
    }
    row_write(change.table == TABLE_READINGS ? &replica->readings : &replica->state, &change);
}

static struct store *as_replica(struct store *store, const struct replica_log *log)
{
    if (store)
        store->replica = memory_copy(&(struct replica){log}, sizeof *store->replica);
    return store;
}

struct store *replica_open(const char *folder, const struct replica_log *log, struct error *error)
{
    struct store *store = as_replica(store_open_writer(folder, error), log);
    if (store)
        sql_script(store, TABLES);
    if (store && store->has_failed) {
        *error = store->error;
        g_clear_pointer(&store, store_close);
    }
    return store;
}

struct store *replica_open_reader(const char *folder, struct error *error)
{
    return as_replica(store_open_reader(folder, error), NULL);
}

void replica_destroy(struct replica *replica)
{
    buffer_free(&replica->state);
    buffer_free(&replica->readings);
    free(replica);
}

void replica_lead(struct store *store, bool leads)
{
    sqlite3_preupdate_hook(store->database, leads ? record_change : NULL, store->replica);
}

void replica_insist(struct store *store)
{
    store->replica->insists = true;
}

int64_t replica_position(struct store *store)
{
    return sql_number(store, "SELECT position FROM replica");
}

static void advance(struct store *store, int64_t position, struct span readings)
{
    if (readings.length)
        SQL_RUN(store, "INSERT INTO fresh VALUES (?, ?)", sql_whole(position), sql_blob(readings));
    SQL_RUN(store, "UPDATE replica SET position = ?", sql_whole(position));
}

void replica_seal(struct store *store)
{
    struct replica *replica = store->replica;
    inserts_flush(store);
    struct transaction record = {buffer_span(&replica->state), buffer_span(&replica->readings)};
    if (!store->has_failed && (record.state.length || record.readings.length || replica->insists)) {
        int64_t position;
        struct error error;
        if (replica->log->append(replica->log->context, &record, &position, &error))
            advance(store, position, record.readings);
        else
            store_fail(store, &error);
    }
    replica->state.length = replica->readings.length = 0;
    replica->insists = false;
    replica->is_whole &= !store->has_failed;
}

void replica_apply(struct store *store, int64_t position, const struct transaction *record)
{
    rows_apply(store, record->state);
    rows_apply(store, record->readings);
    advance(store, position, record->readings);
}
