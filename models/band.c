#include "models/band.h"

#include <math.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"

static const double TAIL = 0.025;

enum {
    ROWS_FOR_A_KNOT = 120 /* three rows in each tail; fewer make the edge a matter of luck */
};

struct point {
    double at, residual;
};

static int by_place(const void *left, const void *right)
{
    const struct point *a = left, *b = right;
    if (a->at != b->at)
        return a->at < b->at ? -1 : 1;
    return (a->residual > b->residual) - (a->residual < b->residual);
}

/* Copies the residuals within half a step of the knot, or the nearest ones if those are too few. */
static size_t gather(const struct point *points, size_t count, double knot, double step,
                     double *nearby)
{
    size_t left = 0;
    while (left < count && points[left].at < knot)
        left++;
    size_t right = left, taken = 0;
    while (taken < count) {
        double to_left = left ? knot - points[left - 1].at : INFINITY;
        double to_right = right < count ? points[right].at - knot : INFINITY;
        if (taken >= ROWS_FOR_A_KNOT && fmin(to_left, to_right) > step / 2)
            break;
        nearby[taken++] = points[to_left < to_right ? --left : right++].residual;
    }
    return taken;
}

void band_calibrate(struct band *band, const double *at, const double *residuals, size_t count,
                    double step, double least_width)
{
    struct point *points = memory_array(count, sizeof *points);
    for (size_t i = 0; i < count; i++)
        points[i] = (struct point){at[i], residuals[i]};
    qsort(points, count, sizeof *points, by_place);

    band->step = step;
    band->start = round(points[0].at / step) * step;
    band->knots = 1 + (size_t)round((points[count - 1].at - band->start) / step);
    band->below = memory_array(band->knots, sizeof(double));
    band->above = memory_array(band->knots, sizeof(double));
    double *nearby = memory_array(count, sizeof *nearby);
    for (size_t k = 0; k < band->knots; k++) {
        size_t taken = gather(points, count, band->start + (double)k * step, step, nearby);
        /*
         * A new row falls below the r-th of n with chance r / (n + 1), so reach a little
         * further.
         */
        double share = (TAIL * (double)(taken + 1) - 1) / fmax((double)taken - 1, 1);
        band->below[k] = fmax(-statistics_quantile(nearby, taken, share), least_width);
        band->above[k] = fmax(statistics_quantile(nearby, taken, 1 - share), least_width);
    }
    free(nearby);
    free(points);
}

void band_widths(const struct band *band, double at, double *below, double *above)
{
    if (band->knots == 0) {
        *below = *above = NAN;
        return;
    }
    double place = clamp((at - band->start) / band->step, 0, (double)(band->knots - 1));
    size_t knot = (size_t)(long)place, next = knot + (knot + 1 < band->knots);
    double share = place - (double)knot;
    *below = band->below[knot] + share * (band->below[next] - band->below[knot]);
    *above = band->above[knot] + share * (band->above[next] - band->above[knot]);
}

void band_free(struct band *band)
{
    free(band->below);
    free(band->above);
    *band = (struct band){0};
}
