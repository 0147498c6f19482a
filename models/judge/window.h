/* The running means of a fast feed, over windows that are aligned to the epoch. */
#pragma once

#include "models/readings.h"

/* Zeroed, it is empty. A reading belongs to the window that holds the middle of its step. */
struct window {
    int64_t readings;
    double end, last_time, covered_seconds;
    double sum[NUMBER_FIELDS], count[NUMBER_FIELDS];
    double north;       /* the sum for the direction is its eastward part */
    int64_t impossible; /* FIELD_BITs */
};

/* The share of a window that its readings must cover for their means to stand for it. */
static const double WINDOW_LEAST_COVERAGE = 0.8;

/* The end of the window that holds an instant. */
static inline double window_end(double time, double length)
{
    return ceil(time / length) * length;
}

/* Whether it has readings, and this one is for a later window. */
static inline bool window_is_past(const struct window *window, double time, double step)
{
    return window->readings && time - step / 2 > window->end;
}

/* Whether the next reading should be for a later window. */
static inline bool window_is_full(const struct window *window, double step)
{
    return window_is_past(window, window->last_time + step, step);
}

/* The next one is then sure to end later. */
static inline void window_empty(struct window *window)
{
    *window = (struct window){.end = window->end};
}

/* Adds a later reading of the same window. `step` is the feed's spacing. */
void window_add(struct window *window, double length, const struct readings *readings, size_t row,
                double step);

/*
 * Adds the means to a batch as one reading, and returns its row. A field that most readings lack is
 * missing, or impossible if any of them had it so.
 */
size_t window_mean(const struct window *window, double length, struct readings *out);
