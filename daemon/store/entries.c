/* The event log. */
#include "daemon/store/sql.h"

#define SELECT_ENTRY                                                                               \
    "SELECT start, until, has_end, is_abnormal, code, name, class, level FROM entries "
#define DAY "86400000"

void store_put_entry(struct store *store, const struct log_entry *entry)
{
    SQL_RUN(store,
            "REPLACE INTO entries VALUES (?1, ?2, ?3, coalesce(?4, (SELECT min(start) FROM entries"
            " WHERE asset = ?1 AND start > ?2), ?5), ?4 IS NOT NULL, ?6, ?7, ?8, ?9)",
            sql_text(entry->asset), sql_time(entry->when.start), sql_text(entry->code),
            sql_time(entry->has_end ? entry->when.end : NAN), sql_time(INFINITY),
            sql_whole(entry->is_abnormal), sql_text(entry->name), sql_text(entry->class),
            sql_text(entry->level));
    SQL_RUN(store,
            "UPDATE entries SET until = ?2 WHERE asset = ?1 AND NOT has_end AND"
            " start = (SELECT max(start) FROM entries WHERE asset = ?1 AND start < ?2)",
            sql_text(entry->asset), sql_time(entry->when.start));
}

void store_get_logbook(struct store *store, const char *asset, struct interval span,
                       struct logbook *logbook)
{
    logbook_clear(logbook);
    /* One that lasts at most a day started at most a day before the span. */
    sqlite3_stmt *row = SQL(
        store,
        SELECT_ENTRY "WHERE asset = ?1 AND start BETWEEN ?2 - " DAY " AND ?3 AND until >= ?2"
                     " UNION ALL " SELECT_ENTRY "INDEXED BY long_entries WHERE until - start > " DAY
                     " AND asset = ?1 AND until >= ?2 AND start < ?2 - " DAY,
        sql_text(asset), sql_time(span.start), sql_time(span.end));
    while (sql_next(store, row)) {
        struct log_entry entry = {
            .when = {sql_get_time(row, 0), sql_get_time(row, 1)},
            .has_end = sqlite3_column_int(row, 2),
            .is_abnormal = sqlite3_column_int(row, 3),
        };
        entry.when.end = field_is_possible(FIELD_TIME, entry.when.end) ? entry.when.end : INFINITY;
        sql_get_text(row, 4, entry.code, sizeof entry.code);
        sql_get_text(row, 5, entry.name, sizeof entry.name);
        sql_get_text(row, 6, entry.class, sizeof entry.class);
        sql_get_text(row, 7, entry.level, sizeof entry.level);
        logbook_add(logbook, &entry);
    }
    logbook_seal(logbook);
}
