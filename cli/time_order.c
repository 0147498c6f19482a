#include "cli/time_order.h"

#include "base/memory.h"

static int by_time(const void *left, const void *right)
{
    const struct timed_row *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

struct time_order time_order_make(const struct body *bodies, size_t count)
{
    struct time_order order = {.rows = memory_grow(NULL, 0, sizeof *order.rows)};
    for (const struct body *body = bodies; body < bodies + count; body++) {
        struct cursor cursor = body->table->header.rows, before = cursor;
        for (double time; table_skim_time(body->table, &cursor, &time); before = cursor) {
            order.rows = memory_grow(order.rows, order.count, sizeof *order.rows);
            order.rows[order.count] =
                (struct timed_row){isnan(time) ? INFINITY : time, order.count, body->table, before};
            order.count++;
        }
    }
    qsort(order.rows, order.count, sizeof *order.rows, by_time);
    return order;
}

bool time_order_read(struct time_order *order, struct readings *readings)
{
    if (order->taken == order->count)
        return false;
    struct timed_row *row = &order->rows[order->taken];
    table_start_batch(row->table, readings);
    for (; order->taken < order->count && table_add_row(row->table, &row->cursor, readings); row++)
        order->taken++;
    return true;
}
