/* All of one asset's readings, in columns. */
#pragma once

#include "models/input.h"
#include "models/readings.h"
#include "models/solar/sun.h"

/* Unix seconds. The end may be infinite. */
struct interval {
    double start, end;
};

/* Zeroed, it is empty and ready. */
struct history {
    char asset[MAX_ASSET_BYTES + 1];
    size_t count;
    /* NULL if no row has the field. NaN for a missing value; impossible ones are kept as sent. */
    double *column[NUMBER_FIELDS];
    size_t event_count;
    struct interval *events; /* when the log shows something abnormal; in order, and apart */
};

/* Adds a row of missing values and returns its number. */
size_t history_add(struct history *history);
void history_set(struct history *history, size_t row, enum field field, double value);

/* Adds a row of a batch. `to_kw` scales its power. */
void history_add_reading(struct history *history, const struct readings *readings, size_t row,
                         double to_kw);

/* Refills a batch with the rows from `first`, as many as it holds. */
void history_fill_batch(const struct history *history, size_t first, struct readings *readings);

/* NaN when it is missing or impossible. */
double history_value(const struct history *history, size_t row, enum field field);

/* Air density is worked out from the weather where it is not given. */
bool history_has_input(const struct history *history, enum input input);
double history_input(const struct history *history, size_t row, enum input input);

/* The median of the rows' periods, in seconds. */
double history_period(const struct history *history, double if_unknown);

/* The first position that a row gives, or NaN. */
struct site history_site(const struct history *history);

/*
 * Puts the rows in time order, with any that have no time last, and drops each that only repeats an
 * earlier one. Returns how many were dropped. `moved_to` gets each row's new number, or its twin's.
 */
size_t history_order(struct history *history, size_t *moved_to);

/* Merges intervals that overlap. It takes over the array, in which they may be in any order. */
void history_set_events(struct history *history, struct interval *events, size_t count);

/* A borrowed view of some rows, with all of the events. */
struct history history_slice(const struct history *history, size_t first, size_t end);

/* Of a history in time order: the first row that is after `time` or has none, or the count. */
size_t history_row_after(const struct history *history, double time);

void history_clear(struct history *history);
