/* The record of who changed what. */
#include "daemon/store/sql.h"

#define SELECT_CHANGE                                                                              \
    "SELECT number, time, who, address, action, subject, detail FROM changes"                      \
    " WHERE time BETWEEN ? AND ? AND "

void store_add_change(struct store *store, const struct change *change)
{
    SQL_RUN(store, "INSERT INTO changes VALUES (NULL, ?, ?, ?, ?, ?, ?)", sql_time(change->time),
            sql_text(change->by), sql_text(change->address), sql_text(change->action),
            sql_text(change->subject), sql_text(change->detail));
}

void store_each_change(struct store *store, struct interval span, int64_t after, bool newest_first,
                       bool (*visit)(void *context, int64_t number, const struct change *change),
                       void *context)
{
    sqlite3_stmt *row = SQL(store,
                            newest_first ? SELECT_CHANGE "number < ? ORDER BY number DESC"
                                         : SELECT_CHANGE "number > ? ORDER BY number",
                            sql_time(span.start), sql_time(span.end),
                            sql_whole(newest_first && !after ? INT64_MAX : after));
    for (bool wants_more = true; wants_more && sql_next(store, row);) {
        struct change change = {sql_get_time(row, 1)};
        sql_get_text(row, 2, change.by, sizeof change.by);
        sql_get_text(row, 3, change.address, sizeof change.address);
        sql_get_text(row, 4, change.action, sizeof change.action);
        sql_get_text(row, 5, change.subject, sizeof change.subject);
        sql_get_text(row, 6, change.detail, sizeof change.detail);
        wants_more = visit(context, sqlite3_column_int64(row, 0), &change);
    }
    sql_stop(row);
}

bool store_has_change(struct store *store, const struct change *change)
{
    sqlite3_stmt *row =
        SQL(store, "SELECT 1 FROM changes WHERE (time, action, subject, detail) IS (?, ?, ?, ?)",
            sql_time(change->time), sql_text(change->action), sql_text(change->subject),
            sql_text(change->detail));
    bool is_found = sql_next(store, row);
    sql_stop(row);
    return is_found;
}
