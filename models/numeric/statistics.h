/* Summaries of an array. Counts are at least one, and no value is NaN. */
#pragma once

#include <stddef.h>

double statistics_mean(const double *values, size_t count);
double statistics_deviation(const double *values, size_t count);

/* What to standardise by: the deviation is taken as one if the values do not vary. */
void statistics_standard(const double *values, size_t count, double *mean, double *deviation);

void statistics_range(const double *values, size_t count, double *low, double *high);

/* Pearson's. NaN if either does not vary. */
double statistics_correlation(const double *first, const double *second, size_t count);

void statistics_sort(double *values, size_t count);

/* Interpolates between order statistics, as NumPy does by default. Reorders `values`. */
double statistics_quantile(double *values, size_t count, double share);

/* The standard deviation implied by the median size of `residuals`. Overwrites them. */
double statistics_robust_scale(double *residuals, size_t count);

/* The two-sample Kolmogorov-Smirnov statistic of sorted samples of one size, and its p-value. */
double statistics_kolmogorov(const double *first, const double *second, size_t count, double *p);

/* The line through (x, y), level past either end. `x` rises. */
double statistics_interpolate(const double *x, const double *y, size_t count, double at);

/* A NaN becomes `low`. */
static inline double clamp(double value, double low, double high)
{
    value = value > low ? value : low;
    return value < high ? value : high;
}
