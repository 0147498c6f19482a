#include "models/numeric/statistics.h"

#include <math.h>
#include <stdlib.h>

static const double MAD_TO_DEVIATION = 1.4826; /* for a normal distribution */

double statistics_mean(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum / (double)count;
}

double statistics_deviation(const double *values, size_t count)
{
    double mean = statistics_mean(values, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (values[i] - mean) * (values[i] - mean);
    return sqrt(sum / (double)count);
}

void statistics_standard(const double *values, size_t count, double *mean, double *deviation)
{
    *mean = statistics_mean(values, count);
    *deviation = statistics_deviation(values, count);
    *deviation = *deviation > 1e-9 * fabs(*mean) ? *deviation : 1;
}

double statistics_correlation(const double *first, const double *second, size_t count)
{
    double first_mean = statistics_mean(first, count), second_mean = statistics_mean(second, count);
    double sum = 0,
           deviations = statistics_deviation(first, count) * statistics_deviation(second, count);
    for (size_t i = 0; i < count; i++)
        sum += (first[i] - first_mean) * (second[i] - second_mean);
    return deviations > 0 ? sum / (double)count / deviations : NAN;
}

void statistics_range(const double *values, size_t count, double *low, double *high)
{
    *low = *high = values[0];
    for (size_t i = 1; i < count; i++) {
        *low = values[i] < *low ? values[i] : *low;
        *high = values[i] > *high ? values[i] : *high;
    }
}

/* Hoare's selection: afterwards nothing before `rank` is larger, and nothing after it smaller. */
static void select_rank(double *values, ptrdiff_t count, ptrdiff_t rank)
{
    for (ptrdiff_t first = 0, last = count - 1; first < last;) {
        double pivot = values[rank];
        ptrdiff_t left = first, right = last;
        while (left <= right) {
            while (values[left] < pivot)
                left++;
            while (values[right] > pivot)
                right--;
            if (left <= right) {
                double moved = values[left];
                values[left++] = values[right];
                values[right--] = moved;
            }
        }
        if (right < rank)
            first = left;
        if (rank < left)
            last = right;
    }
}

static int by_value(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

void statistics_sort(double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
}

double statistics_quantile(double *values, size_t count, double share)
{
    double position = clamp(share, 0, 1) * (double)(count - 1);
    size_t rank = (size_t)position;
    select_rank(values, (ptrdiff_t)count, (ptrdiff_t)rank);
    if (rank + 1 == count)
        return values[rank];
    double next, largest;
    statistics_range(values + rank + 1, count - rank - 1, &next, &largest);
    return values[rank] + (position - (double)rank) * (next - values[rank]);
}

double statistics_robust_scale(double *residuals, size_t count)
{
    for (size_t i = 0; i < count; i++)
        residuals[i] = fabs(residuals[i]);
    return MAD_TO_DEVIATION * statistics_quantile(residuals, count, 0.5);
}

double statistics_kolmogorov(const double *first, const double *second, size_t count, double *p)
{
    double widest = 0;
    for (size_t a = 0, b = 0; a < count && b < count;) {
        double at = fmin(first[a], second[b]);
        while (a < count && first[a] == at)
            a++;
        while (b < count && second[b] == at)
            b++;
        widest = fmax(widest, fabs((double)a - (double)b) / (double)count);
    }
    /* Kolmogorov's series. It converges slowly near zero, where its sum is one to twelve digits. */
    double scaled = widest * sqrt((double)count / 2), sum = 0;
    for (int k = 1; k <= 30; k++)
        sum += (k % 2 ? 2 : -2) * exp(-2 * k * k * scaled * scaled);
    *p = scaled < 0.2 ? 1 : clamp(sum, 0, 1);
    return widest;
}

double statistics_interpolate(const double *x, const double *y, size_t count, double at)
{
    if (at <= x[0])
        return y[0];
    if (at >= x[count - 1])
        return y[count - 1];
    size_t left = 0;
    for (size_t width = count; width > 1; width -= width / 2)
        left += x[left + width / 2] < at ? width / 2 : 0;
    return y[left] + (y[left + 1] - y[left]) * (at - x[left]) / (x[left + 1] - x[left]);
}
