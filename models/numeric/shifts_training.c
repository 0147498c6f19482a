#include "models/numeric/shifts_training.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/numeric/blas.h"

/*
 * Penalties on the squared step between neighbouring knots, against squared errors in units of the
 * output's range. A share of each also draws the knots to zero, which is all that holds a sector
 * with no rows.
 */
static const double ANGLE_PENALTY = 1, COLUMN_PENALTY = 6, PAIR_PENALTY = 15, TURN_PENALTY = 0.01;
static const double SHARE_TO_ZERO = 0.05;
static const double PINNED = 1e9; /* for a line that leans the way that it cannot */

static const double SETTLED = 1e-3; /* a step gains less than this share of the error */
static const double STALE = 0.2;    /* a step that gains more has moved the slopes too */

enum {
    MAX_HALVINGS = 3,
    /*
     * The curvature only scales the steps, so in a long history every few rows give it well
     * enough.
     */
    ROWS_FOR_CURVATURE = 5000,
    MAX_STRIDE = 4,
    FEW_TERMS = 4, /* with so few it is cheap anyway */
};

struct trainer {
    const struct shifts_task *task;
    size_t count, stride;
    struct matrix ranks;
    double *shifted; /* the first column */
    double gain;     /* brings the output's range to one */
    bool is_pinned[SHIFTS_MAX_TERMS];
    double *factor; /* Cholesky's, of the penalised curvature */
    double *move;
    double *coefficients;
    struct curve *curve;
};

/* The sums of one penalty on the difference of two coefficients. Any of them may be NULL. */
struct penalty_sums {
    double *cost, *descent, *curvature;
};

/* With `a` and `b` the same, it is on that coefficient's size. */
static void tie(const struct trainer *t, size_t a, size_t b, double weight, struct penalty_sums to)
{
    double gap = t->coefficients[a] - (a == b ? 0 : t->coefficients[b]);
    if (to.cost)
        *to.cost += weight * gap * gap;
    if (to.descent) {
        to.descent[a] -= weight * gap;
        to.descent[b] += a == b ? 0 : weight * gap;
    }
    if (!to.curvature)
        return;
    to.curvature[a * t->count + a] += weight;
    if (a != b) {
        to.curvature[b * t->count + b] += weight;
        to.curvature[a * t->count + b] -= weight;
        to.curvature[b * t->count + a] -= weight;
    }
}

static void penalise(const struct trainer *t, struct penalty_sums to)
{
    for (size_t k = 0; k < t->task->shifts->term_count; k++) {
        const struct shift_term *term = &t->task->shifts->term[k];
        size_t along = term->axis[0].knots, across = term->axis[1].knots;
        double weight = k >= t->task->shifts->first_turn ? TURN_PENALTY
                        : across > 1                     ? PAIR_PENALTY
                        : term->axis->wraps              ? ANGLE_PENALTY
                                                         : COLUMN_PENALTY;
        weight = t->is_pinned[k] ? PINNED : weight * t->task->smoothing;
        for (size_t i = 0, own = term->first; i < along; i++) {
            for (size_t j = 0; j < across; j++, own++) {
                tie(t, own, own, weight * SHARE_TO_ZERO, to);
                if (i + 1 < along || term->axis[0].wraps)
                    tie(t, own, term->first + (i + 1) % along * across + j, weight, to);
                if (j + 1 < across || term->axis[1].wraps)
                    tie(t, own, term->first + i * across + (j + 1) % across, weight, to);
            }
        }
    }
}

/* Fits the curve to the input as it is now shifted. Returns the penalised error, or NaN. */
static double refit_curve(struct trainer *t)
{
    const struct shifts_task *task = t->task;
    size_t rows = task->inputs->rows;
    memcpy(t->shifted, task->inputs->column[0], rows * sizeof(double));
    for (size_t first = 0; first < rows; first += SHIFTS_TILE) {
        struct shift_tile tile;
        shifts_load_tile(task->shifts, t->coefficients, &t->ranks, first, &tile);
        shifts_apply(task->shifts, t->coefficients, &tile, t->shifted + first);
    }
    if (!curve_fit(t->curve, t->shifted, task->target, rows, task->step, task->rises))
        return NAN;
    double cost = 0;
    for (size_t i = 0; i < rows; i++) {
        double miss = (task->target[i] - curve_at(t->curve, t->shifted[i])) * t->gain;
        cost += miss * miss;
    }
    penalise(t, (struct penalty_sums){.cost = &cost});
    return cost;
}

/* The constant counts of corners let the compiler unroll. */
static inline void add_corners(const struct trainer *t, double *block, const struct shift_reach *a,
                               size_t a_corners, const struct shift_reach *b, size_t b_corners,
                               size_t rows)
{
    for (size_t i = 0; i < rows; i += t->stride) {
        double weights[4];
        int32_t places[4];
        for (size_t q = 0; q < b_corners; q++) {
            weights[q] = b->weight[q][i] * (double)(int)t->stride;
            places[q] = b->index[q][i];
        }
        for (size_t p = 0; p < a_corners; p++) {
            double *column = block + (size_t)a->index[p][i] * t->count, weight = a->weight[p][i];
            for (size_t q = 0; q < b_corners; q++)
                column[places[q]] += weight * weights[q];
        }
    }
}

/* Fills the block of two terms. Later terms have later coefficients, so it is in the lower half. */
static void add_products(struct trainer *t, const struct shift_reach *reaches, size_t earlier,
                         size_t later, size_t rows)
{
    const struct shift_term *term = t->task->shifts->term;
    const struct shift_reach *a = &reaches[earlier], *b = &reaches[later];
    double *block = t->factor + term[earlier].first * t->count + term[later].first;
    if (b->corners == 4)
        add_corners(t, block, a, a->corners, b, 4, rows);
    else
        add_corners(t, block, a, a->corners, b, 2, rows);
}

/* From the slopes by the sum to those by a degree of turn, through the angle's own term. */
static void turn_slopes(const struct trainer *t, const struct shift_reach *reaches, size_t rows,
                        double *slopes)
{
    const struct shift_term *term = &t->task->shifts->term[t->task->shifts->angle_term];
    const struct shift_reach *reach = &reaches[t->task->shifts->angle_term];
    const double *table = t->coefficients + term->first;
    double knots_in_degree = (double)term->axis->knots / 360;
    for (size_t i = 0; i < rows; i++)
        slopes[i] *= (table[reach->index[1][i]] - table[reach->index[0][i]]) * knots_in_degree;
}

static void linearise_tile(struct trainer *t, size_t first, bool with_curvature)
{
    const struct shifts *shifts = t->task->shifts;
    struct shift_tile tile;
    shifts_load_tile(shifts, t->coefficients, &t->ranks, first, &tile);
    size_t rows = tile.rows;
    double slopes[SHIFTS_TILE], misses[SHIFTS_TILE], step = t->curve->step;
    for (size_t i = 0; i < rows; i++) {
        double at = t->shifted[first + i];
        double rise = curve_at(t->curve, at + step) - curve_at(t->curve, at - step);
        slopes[i] = rise * (t->gain / (2 * step)) * t->task->inputs->column[0][first + i];
        misses[i] = (t->task->target[first + i] - curve_at(t->curve, at)) * t->gain;
    }
    struct shift_reach reaches[SHIFTS_MAX_TERMS];
    for (size_t k = 0; k < shifts->term_count; k++) {
        struct shift_reach *reach = &reaches[k];
        double *descent = t->move + shifts->term[k].first;
        if (k == shifts->first_turn)
            turn_slopes(t, reaches, rows, slopes);
        shifts_reach(&shifts->term[k], &tile, reach);
        for (size_t i = 0; i < rows; i++) {
            for (size_t corner = 0; corner < reach->corners; corner++) {
                reach->weight[corner][i] *= slopes[i];
                descent[reach->index[corner][i]] += reach->weight[corner][i] * misses[i];
            }
        }
        for (size_t earlier = 0; with_curvature && earlier <= k; earlier++)
            add_products(t, reaches, earlier, k, rows);
    }
}

/* The curvature is most of the work, and an old one does well once the steps are small. */
static bool find_move(struct trainer *t, bool with_curvature)
{
    size_t rows = t->task->inputs->rows;
    memset(t->move, 0, t->count * sizeof(double));
    if (with_curvature)
        memset(t->factor, 0, t->count * t->count * sizeof(double));
    for (size_t first = 0; first < rows; first += SHIFTS_TILE)
        linearise_tile(t, first, with_curvature);
    penalise(t, (struct penalty_sums){NULL, t->move, with_curvature ? t->factor : NULL});
    int size = (int)t->count;
    if (with_curvature && !blas_factor(t->factor, t->count))
        return false;
    blas()->dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, size, t->factor, size,
                  t->move, 1);
    blas()->dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, size, t->factor, size,
                  t->move, 1);
    return true;
}

/* Returns whether it pinned any. */
static bool pin_wrong_lines(struct trainer *t)
{
    const struct shifts *shifts = t->task->shifts;
    bool any = false;
    for (size_t k = 0; k < shifts->first_turn; k++) {
        if (shifts->term[k].axis[1].knots > 1)
            continue;
        enum effect effect = shifts->effect[shifts->term[k].axis->column];
        double *line = t->coefficients + shifts->term[k].first;
        if (effect == EFFECT_RISING ? line[1] < line[0]
                                    : effect == EFFECT_FALLING && line[1] > line[0]) {
            any |= !t->is_pinned[k];
            t->is_pinned[k] = true;
            line[0] = line[1] = 0;
        }
    }
    return any;
}

static void descend(struct trainer *t, double cost)
{
    bool is_stale = true;
    for (int step = 0; step < t->task->most_steps && find_move(t, is_stale); step++) {
        double before = cost, share = 1;
        blas()->daxpy((int)t->count, share, t->move, 1, t->coefficients, 1);
        cost = refit_curve(t);
        for (int halvings = 0; !(cost <= before) && halvings < MAX_HALVINGS; halvings++) {
            share /= 2;
            blas()->daxpy((int)t->count, -share, t->move, 1, t->coefficients, 1);
            cost = refit_curve(t);
        }
        is_stale = share < 1 || cost < before * (1 - STALE);
        if (step > 0 && pin_wrong_lines(t)) {
            cost = refit_curve(t);
            is_stale = true;
        } else if (!(cost < before * (1 - SETTLED))) {
            break;
        }
    }
}

bool shifts_train(const struct shifts_task *task, double *coefficients, struct curve *curve)
{
    const struct shifts *shifts = task->shifts;
    size_t rows = task->inputs->rows, count = shifts->coefficient_count;
    if (count == 0)
        return curve_fit(curve, task->inputs->column[0], task->target, rows, task->step,
                         task->rises);
    double *space = memory_array(rows * (shifts->columns + 1) + count * (count + 1), sizeof *space);
    struct trainer t = {
        .task = task,
        .count = count,
        .stride = 1,
        .ranks = {rows, shifts->columns},
        .move = space,
        .factor = space + count,
        .shifted = space + count * (count + 1),
        .coefficients = coefficients,
        .curve = curve,
    };
    t.ranks.column[0] = t.shifted + rows; /* only pairs read the first column's */
    for (size_t j = !shifts->is_paired[0]; j < shifts->columns; j++) {
        double *ranks = t.shifted + (j + 1) * rows;
        shifts_rank(shifts, j, task->inputs->column[j], rows, ranks);
        t.ranks.column[j] = ranks;
    }
    while (shifts->term_count > FEW_TERMS && t.stride < MAX_STRIDE &&
           rows / (2 * t.stride) >= ROWS_FOR_CURVATURE)
        t.stride *= 2;
    double least, most;
    statistics_range(task->target, rows, &least, &most);
    t.gain = most > least ? 1 / (most - least) : 1;

    descend(&t, refit_curve(&t));
    pin_wrong_lines(&t);
    bool fitted = !isnan(refit_curve(&t));
    free(space);
    return fitted;
}
