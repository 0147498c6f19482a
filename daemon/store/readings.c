/* Readings, with their verdicts and stretches. */
#include "daemon/store/inserts.h"

/* The table's columns: the key, the stretch, the fields but for the time, and the verdict. */
enum column {
    COLUMN_ASSET,
    COLUMN_TIME,
    COLUMN_SECONDS,
    COLUMN_MADE,
    COLUMN_SHORTFALL,
    COLUMN_BOOKED,
    COLUMN_FIGURES = COLUMN_BOOKED + NUMBER_FIELDS,
    COLUMN_CEILING = COLUMN_FIGURES + FIGURE_COUNT,
    COLUMN_STATUS,
    COLUMN_CAUSE,
    COLUMN_SENSOR,
    COLUMN_ARRIVAL,
    COLUMN_EVENT,
    COLUMN_MODEL,
    COLUMN_VERSION,
    COLUMN_COUNT
};

_Static_assert(FIELD_TIME == 0 && (int)COLUMN_COUNT == INSERT_COLUMNS,
               "a new field or figure needs a migration");

#define COLUMN_BIT(column) (UINT64_C(1) << (column))
#define ALL_COLUMNS UINT64_MAX

#define IN_SPAN " FROM readings WHERE asset = ? AND time BETWEEN ? AND ? "

static int column_of(enum field field)
{
    return COLUMN_BOOKED + (int)field;
}

static void add_verdict(struct sparse_row *row, const struct verdict *verdict)
{
    for (int figure = 0; figure < FIGURE_COUNT; figure++)
        sparse_row_add(row, COLUMN_FIGURES + figure, sql_real(verdict->figure[figure]));
    sparse_row_add(row, COLUMN_CEILING, sql_real(verdict->ceiling));
    sparse_row_add(row, COLUMN_STATUS, sql_text(status_names[verdict->status].data));
    sparse_row_add(row, COLUMN_CAUSE, sql_text(cause_names[verdict->cause].data));
    if (verdict->cause == CAUSE_SENSOR_FAULT)
        sparse_row_add(row, COLUMN_SENSOR, sql_text(fields[verdict->sensor].name.data));
    sparse_row_add(row, COLUMN_ARRIVAL, sql_text(arrival_names[verdict->arrival].data));
    sparse_row_add(row, COLUMN_EVENT, sql_text(verdict->event));
    if (verdict->model) {
        sparse_row_add(row, COLUMN_MODEL, sql_text(verdict->model->name));
        sparse_row_add(row, COLUMN_VERSION, sql_whole(verdict->model->version));
    }
}

void store_put_reading(struct store *store, int64_t asset, const struct reading_values *values,
                       const struct verdict *verdict, const struct stretch *stretch)
{
    struct sparse_row row;
    row.columns = row.count = 0;
    sparse_row_add(&row, COLUMN_ASSET, sql_whole(asset));
    sparse_row_add(&row, COLUMN_TIME, sql_time(values->value[FIELD_TIME]));
    sparse_row_add(&row, COLUMN_SECONDS, sql_real(stretch->seconds));
    sparse_row_add(&row, COLUMN_MADE, sql_real(stretch->made_kwh));
    sparse_row_add(&row, COLUMN_SHORTFALL, sql_real(stretch->shortfall_kwh));
    sparse_row_add(&row, COLUMN_BOOKED, sql_text(cause_names[stretch->cause].data));
    for (uint32_t left = values->sent & ~FIELD_BIT(FIELD_TIME); left; left &= left - 1)
        sparse_row_add(&row, column_of((enum field)__builtin_ctz(left)),
                       sql_real(values->value[__builtin_ctz(left)]));
    add_verdict(&row, verdict);
    if (verdict->arrival == ARRIVAL_CORRECTED)
        SQL_RUN(store, "DELETE FROM readings WHERE asset = ? AND time = ?",
                row.values[COLUMN_ASSET], row.values[COLUMN_TIME]);
    inserts_add(store, &row);
    if (verdict->event)
        inserts_flush(store);
}

/* Where each column is in a row that has only those of `columns`. */
static void find_places(uint64_t columns, int *place)
{
    for (int column = 0, count = 0; column < COLUMN_COUNT; column++)
        place[column] = columns & COLUMN_BIT(column) ? count++ : SQL_ABSENT;
}

static struct stretch get_stretch(sqlite3_stmt *row, const int *place)
{
    return (struct stretch){
        .row_time = sql_get_time(row, place[COLUMN_TIME]),
        .seconds = sqlite3_column_double(row, place[COLUMN_SECONDS]),
        .made_kwh = sql_get_real(row, place[COLUMN_MADE]),
        .shortfall_kwh = sql_get_real(row, place[COLUMN_SHORTFALL]),
        .cause = sql_get_name(row, place[COLUMN_BOOKED], cause_names, CAUSE_COUNT),
    };
}

static void get_reading(sqlite3_stmt *row, const int *place, struct stored_reading *reading)
{
    reading->stretch = get_stretch(row, place);
    reading->values.sent = FIELD_BIT(FIELD_TIME);
    reading->values.value[FIELD_TIME] = reading->stretch.row_time;
    for (enum field field = FIELD_TIME + 1; field < NUMBER_FIELDS; field++) {
        reading->values.value[field] = sql_get_real(row, place[column_of(field)]);
        reading->values.sent |= isnan(reading->values.value[field]) ? 0 : FIELD_BIT(field);
    }
    sql_get_text(row, place[COLUMN_EVENT], reading->event, sizeof reading->event);
    sql_get_text(row, place[COLUMN_MODEL], reading->model.name, sizeof reading->model.name);
    reading->model.version = (unsigned)fmax(sql_get_real(row, place[COLUMN_VERSION]), 0);
    reading->verdict = (struct verdict){
        .status = sql_get_name(row, place[COLUMN_STATUS], status_names, STATUS_REJECTED),
        .cause = sql_get_name(row, place[COLUMN_CAUSE], cause_names, CAUSE_COUNT),
        .sensor = sql_get_field(row, place[COLUMN_SENSOR]),
        .arrival = sql_get_name(row, place[COLUMN_ARRIVAL], arrival_names, ARRIVAL_COUNT),
        .event = *reading->event ? reading->event : NULL,
        .model = *reading->model.name ? &reading->model : NULL,
        .ceiling = sql_get_real(row, place[COLUMN_CEILING]),
    };
    for (int figure = 0; figure < FIGURE_COUNT; figure++)
        reading->verdict.figure[figure] = sql_get_real(row, place[COLUMN_FIGURES + figure]);
}

static void visit_rows(struct store *store, sqlite3_stmt *row, uint64_t columns,
                       reading_visitor *visit, void *context)
{
    struct stored_reading reading;
    int place[COLUMN_COUNT];
    find_places(columns, place);
    for (bool wants_more = true; wants_more && sql_next(store, row);) {
        get_reading(row, place, &reading);
        wants_more = visit(context, &reading);
    }
    sql_stop(row);
}

static sqlite3_stmt *step_to(struct store *store, int64_t asset, double time)
{
    sqlite3_stmt *row = SQL(store, "SELECT * FROM readings WHERE asset = ? AND time = ?",
                            sql_whole(asset), sql_time(time));
    return sql_next(store, row) ? row : NULL;
}

bool store_find_reading(struct store *store, int64_t asset, double time,
                        struct stored_reading *reading)
{
    sqlite3_stmt *row = step_to(store, asset, time);
    /* One that a replica has is the latest. A reader does without one that has yet to come. */
    if (!row && store->lock >= 0 && replica_need(store, (struct interval){time, time}))
        row = step_to(store, asset, time);
    if (!row)
        return false;
    int place[COLUMN_COUNT];
    find_places(ALL_COLUMNS, place);
    get_reading(row, place, reading);
    sql_stop(row);
    return true;
}

static sqlite3_stmt *start_span(struct store *store, const char *text, int64_t asset,
                                struct interval span)
{
    replica_need(store, span);
    return SQL(store, text, sql_whole(asset), sql_time(span.start), sql_time(span.end));
}

void store_each_reading(struct store *store, int64_t asset, struct interval span, bool newest_first,
                        reading_visitor *visit, void *context)
{
    sqlite3_stmt *row = start_span(store,
                                   newest_first ? "SELECT *" IN_SPAN "ORDER BY time DESC"
                                                : "SELECT *" IN_SPAN "ORDER BY time",
                                   asset, span);
    visit_rows(store, row, ALL_COLUMNS, visit, context);
}

static uint64_t columns_of(struct skim skim)
{
    const uint64_t judgement = COLUMN_BIT(COLUMN_BOOKED) | COLUMN_BIT(COLUMN_CEILING) |
                               COLUMN_BIT(COLUMN_STATUS) | COLUMN_BIT(COLUMN_CAUSE) |
                               COLUMN_BIT(COLUMN_SENSOR) | COLUMN_BIT(COLUMN_MODEL);
    return COLUMN_BIT(COLUMN_TIME) | COLUMN_BIT(COLUMN_SECONDS) |
           (uint64_t)(skim.fields & (FIELD_BIT(NUMBER_FIELDS) - 2)) << COLUMN_BOOKED |
           (uint64_t)skim.figures << COLUMN_FIGURES | (skim.has_judgement ? judgement : 0);
}

void store_skim_readings(struct store *store, int64_t asset, struct interval span, struct skim skim,
                         reading_visitor *visit, void *context)
{
    replica_need(store, span);
    sqlite3_stmt *names = sql_start(store, "SELECT * FROM readings", NULL, 0);
    if (!names)
        return;
    uint64_t columns = columns_of(skim);
    GString *text = g_string_new("SELECT time");
    for (int column = COLUMN_TIME + 1; column < COLUMN_COUNT; column++)
        if (columns & COLUMN_BIT(column))
            g_string_append_printf(text, ", %s", sqlite3_column_name(names, column));
    g_string_append(text, IN_SPAN "ORDER BY time");
    sqlite3_stmt *row = sql_prepare(store, text->str);
    g_string_free(text, true);
    sql_bind(row, (struct sql_value[]){sql_whole(asset), sql_time(span.start), sql_time(span.end)},
             row ? 3 : 0);
    visit_rows(store, row, columns, visit, context);
    sqlite3_finalize(row);
}

struct interval store_narrow_span(struct store *store, int64_t asset, struct interval span,
                                  size_t most)
{
    sqlite3_stmt *row =
        SQL(store, "SELECT time" IN_SPAN "ORDER BY time DESC LIMIT 1 OFFSET ?", sql_whole(asset),
            sql_time(span.start), sql_time(span.end), sql_whole((int64_t)most));
    while (sql_next(store, row))
        span.start = sql_get_time(row, 0) + TIME_TICK;
    return span;
}

bool store_has_reading_in_order(struct store *store, int64_t asset, struct interval span)
{
    sqlite3_stmt *row = start_span(store, "SELECT 1" IN_SPAN "AND arrival IS NULL", asset, span);
    bool is_found = sql_next(store, row);
    sql_stop(row);
    return is_found;
}

void store_set_stretch(struct store *store, int64_t asset, const struct stretch *stretch)
{
    SQL_RUN(store,
            "UPDATE readings SET (seconds, made_kwh, shortfall_kwh, booked_cause) = (?, ?, ?, ?)"
            " WHERE asset = ? AND time = ?",
            sql_real(stretch->seconds), sql_real(stretch->made_kwh),
            sql_real(stretch->shortfall_kwh), sql_text(cause_names[stretch->cause].data),
            sql_whole(asset), sql_time(stretch->row_time));
}

void store_each_stretch(struct store *store, int64_t asset, struct interval span,
                        void (*visit)(void *context, const struct stretch *stretch), void *context)
{
    sqlite3_stmt *row =
        start_span(store,
                   "SELECT asset, time, seconds, made_kwh, shortfall_kwh, booked_cause" IN_SPAN
                   "ORDER BY time",
                   asset, span);
    int place[COLUMN_COUNT];
    find_places(ALL_COLUMNS, place);
    while (sql_next(store, row)) {
        struct stretch stretch = get_stretch(row, place);
        visit(context, &stretch);
    }
}

double store_expire_readings(struct store *store, int64_t asset, double before, size_t most)
{
    SQL_RUN(store,
            "DELETE FROM readings WHERE asset = ?1 AND time <= (SELECT max(time) FROM"
            " (SELECT time FROM readings WHERE asset = ?1 AND time < ?2 ORDER BY time LIMIT ?3))",
            sql_whole(asset), sql_time(before), sql_whole((int64_t)most));
    sqlite3_stmt *row =
        SQL(store, "SELECT min(time) FROM readings WHERE asset = ?", sql_whole(asset));
    double oldest = sql_next(store, row) ? sql_get_time(row, 0) : NAN;
    sql_stop(row);
    return oldest;
}
