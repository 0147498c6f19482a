/* What waits to be sent: the event stream's backlog, and webhooks. */
#include "daemon/store/sql.h"

#define SELECT_RUN "SELECT key - ?1, count, last_id, lines FROM stream WHERE key BETWEEN ?1 AND ?2 "

enum {
    TRIMS_PER_BACKLOG = 16
};

static struct sql_value key_of(int lane, int64_t through)
{
    return sql_whole(((int64_t)lane << 56) + through);
}

void store_add_run(struct store *store, int lane, const struct stored_run *run, size_t kept)
{
    if (run->through % ((int64_t)kept / TRIMS_PER_BACKLOG) < run->count)
        SQL_RUN(store, "DELETE FROM stream WHERE key BETWEEN ? AND ?", key_of(lane, 0),
                key_of(lane, run->through - (int64_t)kept));
    SQL_RUN(store, "INSERT INTO stream VALUES (?, ?, ?, ?)", key_of(lane, run->through),
            sql_whole(run->count), sql_whole(run->last_id), sql_blob(run->lines));
}

static struct stored_run get_run(sqlite3_stmt *row)
{
    return (struct stored_run){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                               sqlite3_column_int64(row, 2), sql_get_span(row, 3)};
}

struct stored_run store_last_run(struct store *store, int lane)
{
    sqlite3_stmt *row =
        SQL(store, SELECT_RUN "ORDER BY key DESC", key_of(lane, 0), key_of(lane + 1, -1));
    struct stored_run run = sql_next(store, row) ? get_run(row) : (struct stored_run){0};
    sql_stop(row);
    return (struct stored_run){.through = run.through, .last_id = run.last_id};
}

void store_each_run(struct store *store, int lane,
                    void (*visit)(void *context, int lane, const struct stored_run *run),
                    void *context)
{
    sqlite3_stmt *row =
        SQL(store, SELECT_RUN "ORDER BY key", key_of(lane, 0), key_of(lane + 1, -1));
    while (sql_next(store, row)) {
        struct stored_run run = get_run(row);
        visit(context, lane, &run);
    }
}

void store_add_notice(struct store *store, const char *alarm_id, bool is_end, double now)
{
    SQL_RUN(store, "INSERT INTO notices (alarm, is_end, made) VALUES (?, ?, ?)", sql_text(alarm_id),
            sql_whole(is_end), sql_time(now));
}

double store_oldest_notice(struct store *store)
{
    int64_t made = sql_number(store, "SELECT made FROM notices ORDER BY number LIMIT 1");
    return made ? (double)made / 1000 : NAN;
}

void store_take_notices(struct store *store, size_t most,
                        void (*visit)(void *context, const char *alarm_id, bool is_end),
                        void *context)
{
    sqlite3_stmt *row = SQL(store, "SELECT number, alarm, is_end FROM notices ORDER BY 1 LIMIT ?",
                            sql_whole((int64_t)most));
    int64_t last = 0;
    while (sql_next(store, row)) {
        char id[ALARM_ID_SIZE];
        last = sqlite3_column_int64(row, 0);
        sql_get_text(row, 1, id, sizeof id);
        visit(context, id, sqlite3_column_int(row, 2));
    }
    SQL_RUN(store, "DELETE FROM notices WHERE number <= ?", sql_whole(last));
}

void store_add_message(struct store *store, const char *receiver, struct span body, double now)
{
    SQL_RUN(store, "INSERT INTO messages (receiver, made, body) VALUES (?, ?, ?)",
            sql_text(receiver), sql_time(now), sql_blob(body));
}

bool store_next_message(struct store *store, const char *receiver, struct stored_message *message)
{
    sqlite3_stmt *row =
        SQL(store,
            "SELECT number, made, body FROM messages WHERE receiver = ? AND number > ? ORDER BY 1",
            sql_text(receiver), sql_whole(message->number));
    if (!sql_next(store, row))
        return false;
    message->number = sqlite3_column_int64(row, 0);
    message->made = sql_get_time(row, 1);
    struct span body = sql_get_span(row, 2);
    message->body.length = 0;
    buffer_append(&message->body, body.data, body.length);
    sql_stop(row);
    return true;
}

void store_drop_messages(struct store *store, const char *receiver, int64_t through, double stale)
{
    SQL_RUN(store, "DELETE FROM messages WHERE (receiver = ? AND number <= ?) OR made < ?",
            sql_text(receiver), sql_whole(through), sql_time(stale));
}

size_t store_count_messages(struct store *store)
{
    return (size_t)sql_number(store, "SELECT count(*) FROM messages");
}
