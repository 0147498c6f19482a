#include "models/training/history.h"

#include <string.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/wind/air.h"

size_t history_add(struct history *history)
{
    for (enum field field = 0; field < NUMBER_FIELDS; field++) {
        if (!history->column[field])
            continue;
        history->column[field] =
            memory_grow(history->column[field], history->count, sizeof(double));
        history->column[field][history->count] = NAN;
    }
    return history->count++;
}

void history_set(struct history *history, size_t row, enum field field, double value)
{
    if (!history->column[field]) {
        double *column = memory_grow(NULL, 0, sizeof *column);
        for (size_t i = 0; i < history->count; i++) {
            column = memory_grow(column, i, sizeof *column);
            column[i] = NAN;
        }
        history->column[field] = column;
    }
    history->column[field][row] = value;
}

void history_add_reading(struct history *history, const struct readings *readings, size_t row,
                         double to_kw)
{
    size_t added = history_add(history);
    uint32_t sent = readings->present[row] | readings->impossible[row];
    for (sent &= FIELD_BIT(NUMBER_FIELDS) - 1; sent; sent &= sent - 1) {
        enum field field = (enum field)__builtin_ctz(sent);
        history_set(history, added, field,
                    readings->value[field][row] * (field == FIELD_POWER ? to_kw : 1));
    }
}

void history_fill_batch(const struct history *history, size_t first, struct readings *readings)
{
    readings_clear(readings);
    for (size_t from = first; from < history->count && readings->count < BATCH_ROWS; from++) {
        size_t row = readings_add(readings);
        readings_set_text(readings, row, FIELD_ASSET, span_of(history->asset));
        for (enum field field = 0; field < NUMBER_FIELDS; field++)
            if (history->column[field] && !isnan(history->column[field][from]))
                readings_set(readings, row, field, history->column[field][from]);
    }
}

double history_value(const struct history *history, size_t row, enum field field)
{
    const double *column = history->column[field];
    return column && field_is_possible(field, column[row]) ? column[row] : NAN;
}

bool history_has_input(const struct history *history, enum input input)
{
    double *const *has = history->column;
    return has[inputs[input].field] ||
           (input == INPUT_AIR_DENSITY && has[FIELD_AIR_TEMPERATURE] && has[FIELD_AIR_PRESSURE]);
}

double history_input(const struct history *history, size_t row, enum input input)
{
    double value = history_value(history, row, inputs[input].field);
    if (input != INPUT_AIR_DENSITY || !isnan(value))
        return value;
    return air_density(history_value(history, row, FIELD_AIR_TEMPERATURE),
                       history_value(history, row, FIELD_AIR_PRESSURE),
                       history_value(history, row, FIELD_RELATIVE_HUMIDITY));
}

double history_period(const struct history *history, double if_unknown)
{
    double *periods = memory_array(history->count, sizeof *periods);
    size_t count = 0;
    for (size_t row = 0; row < history->count; row++)
        if (!isnan(history_value(history, row, FIELD_PERIOD)))
            periods[count++] = history->column[FIELD_PERIOD][row];
    double period = count ? statistics_quantile(periods, count, 0.5) : if_unknown;
    free(periods);
    return period;
}

static double first_value(const struct history *history, enum field field)
{
    for (size_t row = 0; row < history->count; row++)
        if (!isnan(history_value(history, row, field)))
            return history->column[field][row];
    return NAN;
}

struct site history_site(const struct history *history)
{
    return (struct site){first_value(history, FIELD_LATITUDE),
                         first_value(history, FIELD_LONGITUDE)};
}

/* By time, then by each other field, so that the order of the input leaves no trace. */
static int compare_rows(const void *left, const void *right, void *context)
{
    const struct history *history = context;
    size_t first = *(const size_t *)left, second = *(const size_t *)right;
    if (isnan(history->column[FIELD_TIME][first]) && isnan(history->column[FIELD_TIME][second]))
        return (first > second) - (first < second);
    for (enum field field = FIELD_TIME; field < NUMBER_FIELDS; field++) {
        const double *column = history->column[field];
        if (!column)
            continue;
        double a = isnan(column[first]) ? INFINITY : column[first];
        double b = isnan(column[second]) ? INFINITY : column[second];
        if (a != b)
            return a < b ? -1 : 1;
    }
    return 0;
}

size_t history_order(struct history *history, size_t *moved_to)
{
    bool is_in_order = true;
    for (size_t row = 0; row < history->count; row++) {
        double time = history_value(history, row, FIELD_TIME);
        is_in_order &= row == 0 || time > history_value(history, row - 1, FIELD_TIME);
        moved_to[row] = row;
    }
    if (!history->column[FIELD_TIME] || is_in_order)
        return 0;
    size_t *order = memory_array(history->count, sizeof *order);
    for (size_t row = 0; row < history->count; row++)
        order[row] = row;
    qsort_r(order, history->count, sizeof *order, compare_rows, history);
    size_t kept = 0;
    for (size_t i = 0; i < history->count; i++) {
        size_t row = order[i];
        if (kept == 0 || compare_rows(&order[kept - 1], &row, history) != 0)
            order[kept++] = row;
        moved_to[row] = kept - 1;
    }

    for (enum field field = 0; field < NUMBER_FIELDS; field++) {
        double *column = history->column[field];
        if (!column)
            continue;
        double *before = memory_copy(column, history->count * sizeof *column);
        for (size_t row = 0; row < kept; row++)
            column[row] = before[order[row]];
        free(before);
    }
    free(order);
    size_t dropped = history->count - kept;
    history->count = kept;
    return dropped;
}

static int by_start(const void *left, const void *right)
{
    const struct interval *a = left, *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

void history_set_events(struct history *history, struct interval *events, size_t count)
{
    qsort(events, count, sizeof *events, by_start);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept && events[i].start <= events[kept - 1].end)
            events[kept - 1].end = fmax(events[kept - 1].end, events[i].end);
        else
            events[kept++] = events[i];
    }
    free(history->events);
    history->events = events;
    history->event_count = kept;
}

struct history history_slice(const struct history *history, size_t first, size_t end)
{
    struct history slice = *history;
    slice.count = end - first;
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        slice.column[field] = history->column[field] ? history->column[field] + first : NULL;
    return slice;
}

size_t history_row_after(const struct history *history, double time)
{
    size_t row = 0;
    for (size_t past = history->count; row < past;) {
        size_t middle = (row + past) / 2;
        if (history_value(history, middle, FIELD_TIME) <= time)
            row = middle + 1;
        else
            past = middle;
    }
    return row;
}

void history_clear(struct history *history)
{
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        free(history->column[field]);
    free(history->events);
    *history = (struct history){0};
}
