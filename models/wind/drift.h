/*
 * A lasting shortfall or excess, as a cumulative sum. Residuals are strongly autocorrelated, so its
 * thresholds come from the turbine's own history rather than from their spread.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum drift_side {
    DRIFT_SHORTFALL,
    DRIFT_EXCESS,
    DRIFT_SIDES
};

struct drift_limits {
    double allowance;          /* the share of expected power that it may stray by for ever */
    double limit[DRIFT_SIDES]; /* hours times the share beyond that, which raise an alarm */
};

/* For a model that was not calibrated. */
static const struct drift_limits DRIFT_USUAL = {0.15, {1, 1}};

struct drift_step {
    double share;  /* by which the power strays to that side, held within bounds */
    double weight; /* 0 to 1: light wind says little, and so does full power */
};

struct drift_step drift_measure(enum drift_side side, double expected, double power, double rated);

/* A history's ordinary rows in order, and their held-out errors. */
struct drift_history {
    size_t count;
    const double *power, *miss;
    double hours_each, rated;
    bool knows_density; /* without it, the seasons alone move the curve */
};

struct drift_limits drift_calibrate(const struct drift_history *history);
