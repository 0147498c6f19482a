#include "models/wind/fences.h"

#include "base/memory.h"
#include "models/numeric/groups.h"
#include "models/numeric/statistics.h"
#include "models/training/recipe.h"

static const double FENCE_REACH = 1.5; /* interquartile ranges */

/* Deviations, of the widest bin nearby, since the tails at the knee are those of the slope. */
static const double FAR_REACH = 4.5;

/* Of rated power. The flats have almost no spread, yet idling and a cap at 95% are normal. */
static const double LEAST_REACH = 1 - TURBINE_FULL_POWER;

enum {
    BINS = 240,
    NEARBY_BINS = 2,
    LEAST_ROWS_IN_BIN = 12,
    ROUNDS = 2, /* the second fit is free of the faults that bent the first */
    QUICK_STEPS = 3,
};

struct spread {
    bool is_known;
    double lower, median, upper, deviation;
};

/* Of the `values` in each bin that are not left out. */
static void measure_bins(const struct groups *groups, const double *values, const bool *is_left_out,
                         size_t least_rows, struct spread *spreads)
{
    double *taken = memory_array(groups->start[BINS], sizeof *taken);
    for (size_t bin = 0; bin < BINS; bin++) {
        size_t count = 0;
        for (size_t i = groups->start[bin]; i < groups->start[bin + 1]; i++)
            if (!is_left_out[groups->rows[i]])
                taken[count++] = values[groups->rows[i]];
        struct spread *spread = &spreads[bin];
        *spread = (struct spread){count >= least_rows};
        if (!spread->is_known)
            continue;
        spread->median = statistics_quantile(taken, count, 0.5);
        spread->lower = statistics_quantile(taken, count, 0.25);
        spread->upper = statistics_quantile(taken, count, 0.75);
        for (size_t i = 0; i < count; i++)
            taken[i] -= spread->median;
        spread->deviation = statistics_robust_scale(taken, count);
    }
    free(taken);
}

static bool is_outside(const struct spread *spread, double value)
{
    double reach = FENCE_REACH * (spread->upper - spread->lower);
    return value < spread->lower - reach || value > spread->upper + reach;
}

void fences_on_power(const struct wind_rows *rows, enum row_label *labels)
{
    bool *is_left_out = memory_array(rows->count, sizeof *is_left_out);
    double slowest = INFINITY;
    for (size_t i = 0; i < rows->count; i++) {
        is_left_out[i] = labels[i] != LABEL_NORMAL;
        slowest = is_left_out[i] ? slowest : fmin(slowest, rows->speed[i]);
    }
    struct groups groups = groups_make(rows->speed, rows->count, slowest, WIND_BIN_WIDTH, BINS);
    struct spread spreads[BINS];
    measure_bins(&groups, rows->power, is_left_out, 1, spreads);
    for (size_t bin = 0; bin < BINS; bin++)
        for (size_t *row = groups.rows + groups.start[bin];
             row < groups.rows + groups.start[bin + 1]; row++)
            if (!is_left_out[*row] && is_outside(&spreads[bin], rows->power[*row]))
                labels[*row] = LABEL_IQR;
    groups_free(&groups);
    free(is_left_out);
}

/* The bin's own, or else the nearest. NULL if no bin has rows enough. */
static const struct spread *spread_for(const struct spread *spreads, size_t bin)
{
    for (size_t gap = 0; gap < BINS; gap++) {
        if (gap <= bin && spreads[bin - gap].is_known)
            return &spreads[bin - gap];
        if (bin + gap < BINS && spreads[bin + gap].is_known)
            return &spreads[bin + gap];
    }
    return NULL;
}

static double far_reach(const struct spread *spreads, const struct spread *own)
{
    double deviation = 0;
    for (ptrdiff_t bin = own - spreads - NEARBY_BINS; bin <= own - spreads + NEARBY_BINS; bin++)
        deviation = bin >= 0 && bin < BINS ? fmax(deviation, spreads[bin].deviation) : deviation;
    return FAR_REACH * deviation;
}

/* The arrays are by place in `rows`. */
struct round {
    const uint32_t *rows;
    size_t count;
    double *residuals, *places;
    bool *is_left_out;
};

static void find_sides(const struct round *round, double least_reach, struct fenced *sides)
{
    struct groups groups = groups_make(round->places, round->count, 0, WIND_BIN_WIDTH, BINS);
    struct spread spreads[BINS];
    measure_bins(&groups, round->residuals, round->is_left_out, LEAST_ROWS_IN_BIN, spreads);
    for (size_t bin = 0; bin < BINS; bin++) {
        const struct spread *spread = spread_for(spreads, bin);
        double far = spread ? far_reach(spreads, spread) : 0;
        for (size_t i = groups.start[bin]; i < groups.start[bin + 1]; i++) {
            size_t member = groups.rows[i];
            double residual = round->residuals[member];
            enum fence_side *side = &sides[round->rows[member]].side;
            sides[round->rows[member]].felt_speed = round->places[member];
            if (!spread)
                *side = round->is_left_out[member] ? FENCE_FAR : FENCE_INSIDE;
            else if (fabs(residual - spread->median) <= least_reach ||
                     !is_outside(spread, residual))
                *side = FENCE_INSIDE;
            else
                *side = fabs(residual - spread->median) > far ? FENCE_FAR : FENCE_NEAR;
        }
    }
    groups_free(&groups);
}

/* Sets the side of each row that has the inputs, unless they are too few to fit. */
static void run_round(const struct training_set *set, struct input_list list, bool with_pairs,
                      double least_reach, struct fenced *sides)
{
    struct recipe recipe = recipe_of(&family_spline, list, 0);
    recipe_set(&recipe, "pairs=%s", with_pairs ? "yes" : "no");
    recipe_set(&recipe, "steps=%d", QUICK_STEPS);
    size_t count, all = set->inputs.rows;
    uint32_t *rows = training_set_rows(set, &list, &count);
    struct round round = {rows, count, memory_array(all, sizeof(double)),
                          memory_array(all, sizeof(double)), memory_array(count, sizeof(bool))};
    struct form form;
    struct error error;
    if (recipe_fit(&recipe, set, rows, count, &form, &error)) {
        form_predict(&form, &set->inputs, rows, count, round.residuals, round.places);
        for (size_t i = 0; i < count; i++) {
            round.residuals[i] = set->target[rows[i]] - round.residuals[rows[i]];
            round.places[i] = round.places[rows[i]];
            round.is_left_out[i] = set->is_trimmed[rows[i]];
        }
        find_sides(&round, least_reach, sides);
    }
    form_clear(&form);
    free(round.residuals);
    free(round.places);
    free(round.is_left_out);
    free(rows);
}

static size_t count_rows(const struct training_set *set, const struct input_list *list)
{
    size_t count = 0;
    for (size_t row = 0; row < set->inputs.rows; row++)
        count += input_list_is_met(list, &set->inputs, row);
    return count;
}

struct fenced *fences_on_residuals(struct training_set *set, const struct turbine *turbine)
{
    const double *speed = set->inputs.column[INPUT_WIND_SPEED];
    struct fenced *sides = memory_array(set->inputs.rows, sizeof *sides);
    for (size_t row = 0; row < set->inputs.rows; row++)
        sides[row].felt_speed = speed[row];
    struct input_list all = training_set_usual_inputs(set, KIND_WIND);
    size_t rows_with[INPUT_COUNT + 2] = {0}; /* the first so many inputs */
    for (struct input_list first = all; first.count; first.count--)
        rows_with[first.count] = count_rows(set, &first);
    for (int round = 0; round < ROUNDS; round++) {
        /* A row's result is that of the last fit, and so the fullest, whose inputs it has. */
        for (size_t count = 1; count <= all.count; count++) {
            struct input_list first = all;
            first.count = count;
            /* Pairs are slow, and matter only where several inputs describe one wake. */
            if (rows_with[count] > rows_with[count + 1])
                run_round(set, first, round + 1 == ROUNDS && count > 2,
                          LEAST_REACH * turbine->rated_power_kw, sides);
        }
        for (size_t row = 0; row < set->inputs.rows; row++)
            set->is_trimmed[row] = sides[row].side == FENCE_FAR ||
                                   turbine_is_standing(turbine, speed[row], set->target[row]);
    }
    return sides;
}
