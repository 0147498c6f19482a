/* How far normal readings stray below and above the expected value, along the main input. */
#pragma once

#include <stddef.h>

/* Widths at evenly spaced knots, with straight lines between. No knots means no band. */
struct band {
    double start, step;
    size_t knots;
    double *below, *above; /* owned, positive */
};

/*
 * Sets the widths that hold 95% of `residuals` (measured minus expected, on rows that the
 * predictions were not trained on). `at` is each row's main input.
 */
void band_calibrate(struct band *band, const double *at, const double *residuals, size_t count,
                    double step, double least_width);

/* NaN for both where there is no band. */
void band_widths(const struct band *band, double at, double *below, double *above);

void band_free(struct band *band);
