#include "models/training/history.h"

#include <string.h>

#include "base/memory.h"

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
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        if (readings_sent(readings, row, field))
            history_set(history, added, field,
                        readings->value[field][row] * (field == FIELD_POWER ? to_kw : 1));
}

double history_value(const struct history *history, size_t row, enum field field)
{
    const double *column = history->column[field];
    return column && field_is_possible(field, column[row]) ? column[row] : NAN;
}

double history_first(const struct history *history, enum field field)
{
    for (size_t row = 0; row < history->count; row++)
        if (!isnan(history_value(history, row, field)))
            return history->column[field][row];
    return NAN;
}

/* By time, then by each other field, so that the order of the input leaves no trace. */
static int compare_rows(const void *left, const void *right, void *context)
{
    const struct history *history = context;
    size_t first = *(const size_t *)left, second = *(const size_t *)right;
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

size_t history_order(struct history *history)
{
    for (size_t row = 0; row < history->count; row++)
        if (isnan(history_value(history, row, FIELD_TIME)))
            return 0;
    size_t *order = memory_array(history->count, sizeof *order);
    for (size_t row = 0; row < history->count; row++)
        order[row] = row;
    qsort_r(order, history->count, sizeof *order, compare_rows, history);
    size_t kept = 0;
    for (size_t i = 0; i < history->count; i++)
        if (kept == 0 || compare_rows(&order[kept - 1], &order[i], history) != 0)
            order[kept++] = order[i];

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

void history_clear(struct history *history)
{
    for (enum field field = 0; field < NUMBER_FIELDS; field++)
        free(history->column[field]);
    *history = (struct history){0};
}
