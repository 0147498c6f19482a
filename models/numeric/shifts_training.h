/* Learns a curve together with the shifts of its input, by penalised Gauss-Newton steps. */
#pragma once

#include "models/numeric/curve.h"
#include "models/numeric/shifts.h"

struct shifts_task {
    const struct shifts *shifts;
    const struct matrix *inputs;
    const double *target;
    double step; /* and `rises`, as for curve_fit() */
    bool rises;
    double smoothing; /* multiplies the penalties */
    int most_steps;
};

/* `coefficients` come in as zeros. */
bool shifts_train(const struct shifts_task *task, double *coefficients, struct curve *curve);
