/* All of one asset's readings, in columns. */
#pragma once

#include "models/readings.h"

/* Zeroed, it is empty and ready. */
struct history {
    char asset[MAX_ASSET_BYTES + 1];
    size_t count;
    /* NULL if no row has the field. NaN for a missing value; impossible ones are kept as sent. */
    double *column[NUMBER_FIELDS];
};

/* Adds a row of missing values and returns its number. */
size_t history_add(struct history *history);
void history_set(struct history *history, size_t row, enum field field, double value);

/* Adds a row of a batch. `to_kw` scales its power. */
void history_add_reading(struct history *history, const struct readings *readings, size_t row,
                         double to_kw);

/* NaN when it is missing or impossible. */
double history_value(const struct history *history, size_t row, enum field field);

/* The field's first usable value, or NaN. */
double history_first(const struct history *history, enum field field);

/*
 * Puts the rows in time order, if every one has a time, and drops each that only repeats an
 * earlier one. Returns how many were dropped.
 */
size_t history_order(struct history *history);

void history_clear(struct history *history);
