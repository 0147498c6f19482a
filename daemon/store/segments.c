/* A replica's readings on their way to the archive, and back. */
#include "daemon/store/replica_state.h"

#define LACKED "FROM segments WHERE number < (SELECT filled_from FROM replica)"

enum {
    KEY_ASSET,
    KEY_TIME
};

bool replica_gather_segment(struct store *store, struct buffer *readings, struct segment *segment)
{
    if (sql_number(store, "SELECT sum(length(readings)) FROM fresh") < PIECE_BYTES)
        return false;
    *segment = (struct segment){.times = {INFINITY, -INFINITY}};
    readings->length = 0;
    sqlite3_stmt *row =
        sql_start(store, "SELECT position, readings FROM fresh ORDER BY 1", NULL, 0);
    while (readings->length < PIECE_BYTES && sql_next(store, row)) {
        struct span part = sql_get_span(row, 1);
        segment->through = sqlite3_column_int64(row, 0);
        buffer_append(readings, part.data, part.length);
    }
    sql_stop(row);
    struct span rest = buffer_span(readings);
    for (struct row_change change; row_read(store, &rest, &change);) {
        double time = (double)change.row.values[KEY_TIME].whole / 1000;
        segment->times =
            (struct interval){fmin(segment->times.start, time), fmax(segment->times.end, time)};
    }
    return !store->has_failed;
}

void replica_add_segment(struct store *store, const struct segment *segment, double now)
{
    SQL_RUN(store, "INSERT INTO segments VALUES (?, ?, ?, ?, ?)", sql_whole(segment->number),
            sql_whole(segment->through), sql_time(segment->times.start),
            sql_time(segment->times.end), sql_time(now));
    SQL_RUN(store, "DELETE FROM fresh WHERE position <= ?", sql_whole(segment->through));
}

int64_t replica_lacked_segment(struct store *store)
{
    return sql_number(store, "SELECT max(number) " LACKED);
}

/* Going backwards, the first of a key's rows to be met is the one that holds. */
void replica_fill(struct store *store, int64_t segment, struct span readings)
{
    if (segment != replica_lacked_segment(store))
        return;
    struct row_change change;
    struct span *starts = NULL;
    size_t count = 0;
    for (struct span before = readings; row_read(store, &readings, &change); before = readings) {
        starts = memory_grow(starts, count, sizeof *starts);
        starts[count++] = before;
    }
    store->replica->is_filling = true;
    while (count && row_read(store, &starts[--count], &change))
        row_apply(store, &change, true);
    store->replica->is_filling = false;
    free(starts);
    SQL_RUN(store, "UPDATE replica SET filled_from = ?", sql_whole(segment));
}

bool replica_fetch(struct store *store, int64_t segment, struct buffer *readings)
{
    const struct replica_log *log = store->replica->log;
    struct error error;
    if (!store->has_failed && !log->fetch(log->context, segment, readings, &error))
        store_fail(store, &error);
    return !store->has_failed;
}

bool replica_fetch_lacked(struct store *store)
{
    struct buffer readings = {0};
    int64_t segment = replica_lacked_segment(store);
    if (segment && replica_fetch(store, segment, &readings))
        replica_fill(store, segment, buffer_span(&readings));
    buffer_free(&readings);
    return segment;
}

static bool lacks(struct store *store, struct interval span)
{
    sqlite3_stmt *row = SQL(store, "SELECT 1 " LACKED " AND first <= ? AND last >= ?",
                            sql_time(span.end), sql_time(span.start));
    bool is_found = sql_next(store, row);
    sql_stop(row);
    return is_found;
}

bool replica_need(struct store *store, struct interval span)
{
    struct replica *replica = store->replica;
    if (!replica || replica->is_whole)
        return false;
    replica->is_whole = replica->log && !replica_lacked_segment(store);
    if (!lacks(store, span))
        return false;
    if (!replica->log)
        store_fail(store, &(struct error){ERROR_CLUSTER, "readings of that time are still being "
                                                         "copied from NATS; try again shortly"});
    while (lacks(store, span))
        replica_fetch_lacked(store);
    return true;
}

int64_t replica_old_segment(struct store *store, double before)
{
    sqlite3_stmt *row =
        SQL(store, "SELECT number, made < ? FROM segments ORDER BY 1 LIMIT 1", sql_time(before));
    bool is_old = sql_next(store, row) && sqlite3_column_int(row, 1);
    int64_t number = is_old ? sqlite3_column_int64(row, 0) : 0;
    sql_stop(row);
    return number;
}

void replica_retire_segment(struct store *store, int64_t segment, struct span readings)
{
    /* An update that changes nothing still has the row recorded. */
    for (struct row_change change; row_read(store, &readings, &change);)
        SQL_RUN(store, "UPDATE readings SET seconds = seconds WHERE asset = ? AND time = ?",
                change.row.values[KEY_ASSET], change.row.values[KEY_TIME]);
    SQL_RUN(store, "DELETE FROM segments WHERE number = ?", sql_whole(segment));
}
