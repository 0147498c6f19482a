/* The rows of several open tables, in time order. */
#pragma once

#include "proto/body.h"

struct timed_row {
    double time;
    size_t number; /* in the tables' order */
    const struct table *table;
    struct cursor cursor;
};

/* Rows with no time come last. Clear it with free(rows). */
struct time_order {
    size_t count, taken;
    struct timed_row *rows;
};

struct time_order time_order_make(const struct body *bodies, size_t count);

/* Refills the batch. False at the end. */
bool time_order_read(struct time_order *order, struct readings *readings);
