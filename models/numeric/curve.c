#include "models/numeric/curve.h"

#include <math.h>

#include "models/numeric/blas.h"

/*
 * Penalties, as a number of rows. They carry the curve across gaps, and level it where rows
 * thin.
 */
static const double BEND_PENALTY = 1, SLOPE_PENALTY = 0.05;

static const double DEEPEST_DIP = 0.05; /* of the curve's height */

/* Pools neighbours that fall into their weighted mean. */
static void level_dips(struct curve *curve, const double *rows)
{
    struct pool {
        double level, rows;
        size_t end;
    } pools[CURVE_MAX_KNOTS];
    double least, most;
    statistics_range(curve->level, curve->knots, &least, &most);
    size_t count = 0;
    for (size_t knot = 0; knot < curve->knots; knot++) {
        struct pool pool = {curve->level[knot], rows[knot] + SLOPE_PENALTY, knot + 1};
        for (; count && pools[count - 1].level > pool.level; count--) {
            const struct pool *before = &pools[count - 1];
            if (before->level - pool.level > DEEPEST_DIP * (most - least))
                break;
            pool.level += (before->level - pool.level) * before->rows / (before->rows + pool.rows);
            pool.rows += before->rows;
        }
        pools[count++] = pool;
    }
    for (size_t knot = 0, pool = 0; knot < curve->knots; knot++) {
        pool += knot == pools[pool].end;
        curve->level[knot] = pools[pool].level;
    }
}

/* `band[k][d]` is the element d below the diagonal in column k. */
static void penalise(double (*band)[3], size_t knots)
{
    for (size_t k = 0; k + 1 < knots; k++) {
        band[k][0] += SLOPE_PENALTY;
        band[k][1] -= SLOPE_PENALTY;
        band[k + 1][0] += SLOPE_PENALTY;
    }
    static const double bend[] = {1, -2, 1};
    for (size_t k = 0; k + 2 < knots; k++)
        for (size_t i = 0; i < 3; i++)
            for (size_t j = i; j < 3; j++)
                band[k + i][j - i] += BEND_PENALTY * bend[i] * bend[j];
}

bool curve_fit(struct curve *curve, const double *x, const double *y, size_t count, double step,
               bool rises)
{
    double low, high;
    statistics_range(x, count, &low, &high);
    step = fmax(step, (high - low) / (CURVE_MAX_KNOTS - 3));
    *curve = (struct curve){.start = floor(low / step) * step, .step = step};
    curve->knots = (size_t)clamp(ceil((high - curve->start) / step) + 1, 2, CURVE_MAX_KNOTS);

    double band[CURVE_MAX_KNOTS][3] = {0}, rows[CURVE_MAX_KNOTS] = {0}, sums[CURVE_MAX_KNOTS] = {0};
    for (size_t i = 0; i < count; i++) {
        double next;
        size_t k = curve_knot(curve, x[i], &next);
        double own = 1 - next;
        band[k][0] += own * own;
        band[k][1] += own * next;
        band[k + 1][0] += next * next;
        sums[k] += own * y[i];
        sums[k + 1] += next * y[i];
    }
    for (size_t k = 0; k < curve->knots; k++) {
        rows[k] = band[k][0] + band[k][1] + (k ? band[k - 1][1] : 0);
        curve->level[k] = sums[k];
    }
    penalise(band, curve->knots);
    if (!blas_solve_band(band[0], curve->knots, 2, curve->level))
        return false;
    if (rises)
        level_dips(curve, rows);
    return true;
}
