/* A penalised linear spline: straight lines between evenly spaced knots, level past the ends. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "models/numeric/statistics.h"

enum {
    CURVE_MAX_KNOTS = 128
};

struct curve {
    double start, step;
    size_t knots; /* at least two */
    double level[CURVE_MAX_KNOTS];
};

/*
 * Least squares, on knots that are `step` apart, or more if they would be too many. A curve that
 * `rises` has its dips levelled, though not a real fall, such as a stall or a storm makes.
 */
bool curve_fit(struct curve *curve, const double *x, const double *y, size_t count, double step,
               bool rises);

/* The knot at or before `x`, and how far on to the next one `x` lies. */
static inline size_t curve_knot(const struct curve *curve, double x, double *share)
{
    double last = (double)(int)curve->knots - 1;
    double place = clamp((x - curve->start) * (1 / curve->step), 0, last);
    int knot = (int)clamp(place, 0, last - 1);
    *share = place - knot;
    return (size_t)knot;
}

static inline double curve_at(const struct curve *curve, double x)
{
    double share;
    const double *level = &curve->level[curve_knot(curve, x, &share)];
    return level[0] + share * (level[1] - level[0]);
}
