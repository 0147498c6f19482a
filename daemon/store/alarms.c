#include "daemon/store/sql.h"
#include "proto/json/document.h"

#define SELECT_ALARM                                                                               \
    "SELECT id, asset, cause, sensor, start, last, raised, is_open, readings, lost_kwh,"           \
    " receivers_think_open, acknowledged, note, acknowledged_by FROM alarms "

#define MATCHING                                                                                   \
    " (?1 IS NULL OR asset = ?1) AND (?2 IS NULL OR cause = ?2) AND NOT (?3 AND is_open)"          \
    " AND (is_open OR last >= ?4) AND start <= ?5 AND "
#define OLDEST_FIRST                                                                               \
    "(raised, asset, id) > (?6, ?7, ?8) AND raised <= ?9 ORDER BY raised, asset, id"
#define NEWEST_FIRST                                                                               \
    "(raised, asset, id) < (?6, ?7, ?8) AND raised >= ?9 ORDER BY raised DESC, asset DESC, id "    \
    "DESC"

/* Each way of narrowing the list has an index, and a statement for each order. */
#define LISTINGS(narrowed)                                                                         \
    {                                                                                              \
        SELECT_ALARM narrowed MATCHING OLDEST_FIRST, SELECT_ALARM narrowed MATCHING NEWEST_FIRST   \
    }

void store_put_alarm(struct store *store, const char *asset, const struct alarm *alarm)
{
    char id[ALARM_ID_SIZE];
    alarm_id(asset, alarm, id);
    SQL_RUN(store,
            "INSERT INTO alarms (id, asset, cause, sensor, start, last, raised, is_open, readings,"
            " lost_kwh) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET"
            " (sensor, start, last, is_open, readings, lost_kwh) = (?4, ?5, ?6, ?8, ?9, ?10)",
            sql_text(id), sql_text(asset), sql_text(cause_names[alarm->cause].data),
            sql_text(alarm->cause == CAUSE_SENSOR_FAULT ? fields[alarm->sensor].name.data : NULL),
            sql_time(alarm->start), sql_time(alarm->last), sql_time(alarm->raised),
            sql_whole(alarm->is_open), sql_whole(alarm->readings), sql_real(alarm->lost_kwh));
}

void store_mark_alarm(struct store *store, const struct stored_alarm *alarm)
{
    SQL_RUN(store,
            "UPDATE alarms SET (receivers_think_open, acknowledged, note, acknowledged_by)"
            " = (?, ?, ?, ?) WHERE id = ?",
            sql_whole(alarm->receivers_think_open), sql_time(alarm->acknowledged),
            sql_text(alarm->note), sql_text(alarm->by), sql_text(alarm->id));
}

static void get_alarm(sqlite3_stmt *row, struct stored_alarm *stored)
{
    struct alarm *alarm = &stored->alarm;
    int column = 0;
    sql_get_text(row, column++, stored->id, sizeof stored->id);
    sql_get_text(row, column++, stored->asset, sizeof stored->asset);
    alarm->cause = sql_get_name(row, column++, cause_names, CAUSE_COUNT);
    alarm->sensor = sql_get_field(row, column++);
    alarm->start = sql_get_time(row, column++);
    alarm->last = sql_get_time(row, column++);
    alarm->raised = sql_get_time(row, column++);
    alarm->is_open = sqlite3_column_int(row, column++);
    alarm->readings = sqlite3_column_int64(row, column++);
    alarm->lost_kwh = sqlite3_column_double(row, column++);
    stored->receivers_think_open = sqlite3_column_int(row, column++);
    stored->acknowledged = sql_get_time(row, column++);
    sql_get_text(row, column++, stored->note, sizeof stored->note);
    sql_get_text(row, column, stored->by, sizeof stored->by);
}

bool store_find_alarm(struct store *store, const char *id, struct stored_alarm *alarm)
{
    sqlite3_stmt *row = SQL(store, SELECT_ALARM "WHERE id = ?", sql_text(id));
    if (!sql_next(store, row))
        return false;
    get_alarm(row, alarm);
    sql_stop(row);
    return true;
}

/* When the alarms that overlap a span can have been raised, with a tick to spare at each end. */
static struct interval when_raised(struct store *store, struct interval span)
{
    if (isinf(span.start) && isinf(span.end))
        return span;
    int64_t longest = sql_number(store, "SELECT max(last - raised, raised - start) FROM alarms"
                                        " WHERE NOT is_open ORDER BY 1 DESC LIMIT 1");
    double reach = (double)longest * TIME_TICK;
    struct interval raised = {span.start - reach, span.end + reach};
    sqlite3_stmt *row = SQL(store,
                            "SELECT min(raised), max(raised) FROM alarms INDEXED BY open_alarms"
                            " WHERE is_open AND start <= ?",
                            sql_time(span.end));
    while (sql_next(store, row))
        raised = (struct interval){fmin(raised.start, sql_get_time(row, 0)),
                                   fmax(raised.end, sql_get_time(row, 1))};
    return (struct interval){raised.start - TIME_TICK, raised.end + TIME_TICK};
}

void store_each_alarm(struct store *store, const struct alarm_filter *filter,
                      bool (*visit)(void *context, const struct stored_alarm *alarm), void *context)
{
    static const char *const listings[][2] = {
        LISTINGS("INDEXED BY open_alarms WHERE is_open AND"),
        LISTINGS("INDEXED BY alarms_by_asset WHERE asset = ?1 AND"),
        LISTINGS("INDEXED BY alarms_by_raising WHERE"),
    };
    const struct stored_alarm *after = filter->after;
    struct interval raised = when_raised(store, filter->span);
    double edge = filter->newest_first ? raised.end : raised.start;
    sqlite3_stmt *row =
        SQL(store,
            listings[filter->only_open ? 0
                     : filter->asset   ? 1
                                       : 2][filter->newest_first],
            sql_text(filter->asset), sql_text(cause_names[filter->cause].data),
            sql_whole(filter->only_ended), sql_time(filter->span.start), sql_time(filter->span.end),
            sql_time(after ? after->alarm.raised : edge), sql_text(after ? after->asset : NULL),
            sql_text(after ? after->id : NULL),
            sql_time(filter->newest_first ? raised.start : raised.end));
    struct stored_alarm alarm;
    for (bool wants_more = true; wants_more && sql_next(store, row);) {
        get_alarm(row, &alarm);
        wants_more = visit(context, &alarm);
    }
    sql_stop(row);
}

json_t *store_describe_alarm(struct store *store, const struct stored_alarm *alarm)
{
    struct logbook logbook = {0};
    store_get_logbook(store, alarm->asset, alarm_span(&alarm->alarm), &logbook);
    json_t *json = alarm_to_json(alarm->asset, &alarm->alarm, &logbook);
    logbook_clear(&logbook);
    if (!isnan(alarm->acknowledged))
        json_object_set_new(json, "acknowledged",
                            json_pack("{so ss? ss*}", "time", document_time(alarm->acknowledged),
                                      "note", *alarm->note ? alarm->note : NULL, "by",
                                      *alarm->by ? alarm->by : NULL));
    return json;
}
