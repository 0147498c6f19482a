#include "models/numeric/shifts.h"

#include <math.h>
#include <string.h>

#include "models/numeric/statistics.h"

/* Knots along an axis. A wake is a few degrees wide. */
enum {
    ANGLE_KNOTS = 144,
    PAIRED_ANGLE_KNOTS = 72,
    PAIRED_KNOTS = 4,
    PAIRED_STRAIGHT_KNOTS = 3,
    STRAIGHT_KNOTS = 2,
};

enum {
    ROWS_FOR_MARKS = 2048
};

static const double OUTER_MARK = 0.005; /* the quantile, from either end */
static const double LEAST_FACTOR = 0.3, MOST_FACTOR = 2.5;
static const double MOST_TURN = 45; /* degrees */

static void add_term(struct shifts *shifts, struct shift_axis first, struct shift_axis second)
{
    shifts->term[shifts->term_count++] =
        (struct shift_term){{first, second}, shifts->coefficient_count};
    shifts->coefficient_count += first.knots * second.knots;
    if (second.knots > 1)
        shifts->is_paired[first.column] = shifts->is_paired[second.column] = true;
}

static struct shift_axis paired_axis(const enum effect *effects, size_t column)
{
    bool wraps = effects[column] == EFFECT_ANGLE;
    size_t knots = effect_is_straight(effects[column]) ? PAIRED_STRAIGHT_KNOTS : PAIRED_KNOTS;
    return (struct shift_axis){column, wraps ? PAIRED_ANGLE_KNOTS : knots, wraps};
}

static void add_lone_term(struct shifts *shifts, size_t column, size_t knots, bool wraps)
{
    add_term(shifts, (struct shift_axis){column, knots, wraps}, (struct shift_axis){column, 1});
}

void shifts_lay_out(struct shifts *shifts, const enum effect *effects, size_t columns, bool pairs,
                    const double *marks)
{
    *shifts = (struct shifts){.columns = columns, .marks = marks};
    for (size_t j = 0; j < columns; j++)
        shifts->effect[j] = effects[j];
    size_t angle = 0;
    for (size_t j = 1; j < columns; j++) {
        bool wraps = effects[j] == EFFECT_ANGLE, is_straight = effect_is_straight(effects[j]);
        if (wraps && !angle) {
            angle = j;
            shifts->angle_term = shifts->term_count;
        }
        add_lone_term(shifts, j,
                      wraps         ? ANGLE_KNOTS
                      : is_straight ? STRAIGHT_KNOTS
                                    : SHIFTS_MARKS,
                      wraps);
        /* A line that paired with the first column or another line could lean either way. */
        for (size_t k = is_straight; pairs && k < j; k++)
            if (!is_straight || !effect_is_straight(effects[k]))
                add_term(shifts, paired_axis(effects, j), paired_axis(effects, k));
    }
    shifts->first_turn = shifts->term_count;
    for (size_t j = 1; pairs && angle && j < columns; j++)
        if (effects[j] != EFFECT_ANGLE)
            add_lone_term(shifts, j, SHIFTS_MARKS, false);
}

void shifts_mark(const double *column, size_t rows, enum effect effect, double *marks)
{
    double spaced[ROWS_FOR_MARKS];
    size_t count = rows < ROWS_FOR_MARKS ? rows : ROWS_FOR_MARKS;
    for (size_t i = 0; i < count; i++)
        spaced[i] = column[i * rows / count];
    const size_t last = SHIFTS_MARKS - 1;
    for (size_t k = 0; k <= last; k++)
        marks[k] = statistics_quantile(spaced, count,
                                       clamp((double)k / (double)last, OUTER_MARK, 1 - OUTER_MARK));
    for (size_t k = 1; effect_is_straight(effect) && k < last; k++)
        marks[k] = marks[0] + (marks[last] - marks[0]) * (double)k / (double)last;
}

void shifts_rank(const struct shifts *shifts, size_t column, const double *values, size_t rows,
                 double *ranks)
{
    if (shifts->effect[column] == EFFECT_ANGLE) {
        for (size_t i = 0; i < rows; i++)
            ranks[i] = clamp(values[i] * (1.0 / 360) + (values[i] < 0), 0, 1);
        return;
    }
    kernels()->rank(shifts->marks + column * SHIFTS_MARKS, values, rows, ranks);
}

static void find_knots(struct shift_axis axis, const struct shift_tile *tile, struct knots *knots)
{
    kernels()->find_knots(tile->ranks[axis.column], tile->rows, (int32_t)axis.knots, axis.wraps,
                          knots);
}

void shifts_reach(const struct shift_term *term, const struct shift_tile *tile,
                  struct shift_reach *restrict reach)
{
    const struct shift_axis *axis = term->axis;
    reach->corners = axis[1].knots == 1 ? 2 : 4;
    if (reach->corners == 2) {
        struct knots knots;
        find_knots(*axis, tile, &knots);
        memcpy(reach->index, knots.index, sizeof knots.index);
        memcpy(reach->weight, knots.weight, sizeof knots.weight);
        return;
    }
    const struct knots *along = &tile->paired[axis[0].column];
    const struct knots *across = &tile->paired[axis[1].column];
    int32_t stride = (int32_t)axis[1].knots;
    for (size_t corner = 0; corner < 4; corner++) {
        for (size_t i = 0, rows = tile->rows; i < rows; i++) {
            reach->index[corner][i] =
                along->index[corner / 2][i] * stride + across->index[corner % 2][i];
            reach->weight[corner][i] = along->weight[corner / 2][i] * across->weight[corner % 2][i];
        }
    }
}

/* Sets `sums` to the total of the terms from `first` to before `end`. */
static void sum_terms(const struct shift_term *first, const struct shift_term *end,
                      const double *coefficients, const struct shift_tile *tile,
                      double sums[SHIFTS_TILE])
{
    memset(sums, 0, SHIFTS_TILE * sizeof *sums);
    for (const struct shift_term *term = first; term < end; term++) {
        const struct shift_axis *axis = term->axis;
        const double *table = coefficients + term->first;
        if (axis[1].knots > 1) {
            kernels()->add_surface(table, (int32_t)axis[1].knots, &tile->paired[axis[0].column],
                                   &tile->paired[axis[1].column], tile->rows, sums);
            continue;
        }
        struct knots knots;
        find_knots(*axis, tile, &knots);
        kernels()->add_line(table, &knots, tile->rows, sums);
    }
}

static void turn_angle(const struct shifts *shifts, const double *coefficients,
                       struct shift_tile *tile)
{
    double degrees[SHIFTS_TILE];
    sum_terms(shifts->term + shifts->first_turn, shifts->term + shifts->term_count, coefficients,
              tile, degrees);
    const double **angle = &tile->ranks[shifts->term[shifts->angle_term].axis->column];
    for (size_t i = 0; i < tile->rows; i++) {
        double turned = (*angle)[i] + clamp(degrees[i], -MOST_TURN, MOST_TURN) * (1.0 / 360);
        tile->turned[i] = turned + (turned < 0) - (turned > 1);
    }
    *angle = tile->turned;
}

void shifts_load_tile(const struct shifts *shifts, const double *coefficients,
                      const struct matrix *ranks, size_t first, struct shift_tile *tile)
{
    tile->rows = ranks->rows - first < SHIFTS_TILE ? ranks->rows - first : SHIFTS_TILE;
    for (size_t j = 0; j < shifts->columns; j++)
        tile->ranks[j] = ranks->column[j] + first;
    if (shifts->first_turn < shifts->term_count)
        turn_angle(shifts, coefficients, tile);
    for (size_t j = 0; j < shifts->columns; j++)
        if (shifts->is_paired[j])
            find_knots(paired_axis(shifts->effect, j), tile, &tile->paired[j]);
}

void shifts_apply(const struct shifts *shifts, const double *coefficients,
                  const struct shift_tile *tile, double *values)
{
    double sum[SHIFTS_TILE];
    sum_terms(shifts->term, shifts->term + shifts->first_turn, coefficients, tile, sum);
    for (size_t i = 0; i < tile->rows; i++)
        values[i] *= clamp(1 + sum[i], LEAST_FACTOR, MOST_FACTOR);
}
