/*
 * One smooth curve, read at the first column times a factor that the other columns set. For a
 * turbine, that product is the wind that the rotor feels, so wakes, shear and thin air move the
 * slope of the curve and leave its flat top alone.
 */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/families/family.h"
#include "models/numeric/shifts_training.h"

enum {
    OPTION_SMOOTHING,
    OPTION_PAIRS,
    OPTION_STEPS
};

static const struct option_row spline_options[] = {
    [OPTION_SMOOTHING] = {"smoothing", "1", "multiplies the penalty on rough corrections",
                          .numbers = 1, .low = 0.01, .high = 10000},
    [OPTION_PAIRS] = {"pairs", "yes", "correct for pairs of inputs too", .choices = "no|yes"},
    [OPTION_STEPS] = {"steps", "10", "the most Gauss-Newton steps", .numbers = 1, .low = 1,
                      .high = 1000, .whole = true},
    {0},
};

struct spline {
    struct curve curve;
    struct shifts shifts;
    const double *coefficients;
};

static void keep_curve(const struct curve *curve, struct parameters *learned)
{
    double *grid = parameters_add(learned, "grid", 3);
    grid[0] = curve->start;
    grid[1] = curve->step;
    grid[2] = (double)curve->knots;
    memcpy(parameters_add(learned, "levels", curve->knots), curve->level,
           curve->knots * sizeof(double));
}

static bool spline_fit(const struct samples *samples, const struct options *options,
                       struct parameters *learned, size_t *free_parameters, struct error *error)
{
    const struct matrix *inputs = &samples->inputs;
    bool pairs = options->value[OPTION_PAIRS].choice;
    *parameters_add(learned, "pairs", 1) = pairs;
    double *kept_effects = parameters_add(learned, "effects", inputs->columns);
    double *marks = parameters_add(learned, "marks", inputs->columns * SHIFTS_MARKS);
    enum effect effects[SHIFTS_MAX_COLUMNS];
    for (size_t j = 0; j < inputs->columns; j++) {
        /* The way that a line must lean is known only for a rising curve. */
        bool is_free = effect_is_straight(samples->effect[j]) && !samples->rises;
        kept_effects[j] = effects[j] = is_free ? EFFECT_STRAIGHT : samples->effect[j];
        shifts_mark(inputs->column[j], inputs->rows, effects[j], marks + j * SHIFTS_MARKS);
    }
    struct shifts shifts;
    shifts_lay_out(&shifts, effects, inputs->columns, pairs, marks);
    struct shifts_task task = {
        .shifts = &shifts,
        .inputs = inputs,
        .target = samples->target,
        .step = samples->resolution,
        .rises = samples->rises,
        .smoothing = options->value[OPTION_SMOOTHING].numbers[0],
        .most_steps = (int)options->value[OPTION_STEPS].numbers[0],
    };
    struct curve curve;
    if (!shifts_train(&task, parameters_add(learned, "shifts", shifts.coefficient_count), &curve))
        return error_fail(error, ERROR_FAILED, "the spline has no solution");
    keep_curve(&curve, learned);
    *free_parameters = curve.knots + shifts.coefficient_count;
    return true;
}

static bool load_curve(const struct parameters *parameters, struct curve *curve,
                       struct error *error)
{
    const double *grid = parameters_values(parameters, "grid", 3, error);
    const struct parameter *levels =
        parameters_find(parameters, "levels", 2, CURVE_MAX_KNOTS, error);
    if (!grid || !levels)
        return false;
    *curve = (struct curve){grid[0], grid[1], levels->count};
    memcpy(curve->level, levels->values, levels->count * sizeof(double));
    return (curve->step > 0 && grid[2] == (double)curve->knots) ||
           error_fail(error, ERROR_FAILED,
                      "the grid needs a positive step, and a knot for each level");
}

static void *spline_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    const double *pairs = parameters_values(parameters, "pairs", 1, error);
    const double *kept_effects = parameters_values(parameters, "effects", columns, error);
    const double *marks = parameters_values(parameters, "marks", columns * SHIFTS_MARKS, error);
    struct spline spline;
    if (!pairs || !kept_effects || !marks || !load_curve(parameters, &spline.curve, error))
        return NULL;
    enum effect effects[SHIFTS_MAX_COLUMNS];
    for (size_t j = 0; j < columns; j++) {
        effects[j] = (enum effect)(int)clamp(kept_effects[j], 0, EFFECT_COUNT - 1);
        if ((int)effects[j] != kept_effects[j]) {
            error_set(error, ERROR_FAILED, "an effect is a whole number below %d", EFFECT_COUNT);
            return NULL;
        }
    }
    shifts_lay_out(&spline.shifts, effects, columns, *pairs != 0, marks);
    spline.coefficients =
        parameters_values(parameters, "shifts", spline.shifts.coefficient_count, error);
    return spline.coefficients ? memory_copy(&spline, sizeof spline) : NULL;
}

static void spline_adjust(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct spline *spline = predictor;
    double space[SHIFTS_MAX_COLUMNS][SHIFTS_TILE];
    struct matrix ranks = {.columns = inputs->columns};
    memcpy(out, inputs->column[0], inputs->rows * sizeof *out);
    for (size_t first = 0; spline->shifts.term_count && first < inputs->rows;
         first += SHIFTS_TILE) {
        ranks.rows = inputs->rows - first < SHIFTS_TILE ? inputs->rows - first : SHIFTS_TILE;
        for (size_t j = 0; j < inputs->columns; j++) {
            if (j > 0 || spline->shifts.is_paired[0])
                shifts_rank(&spline->shifts, j, inputs->column[j] + first, ranks.rows, space[j]);
            ranks.column[j] = space[j];
        }
        struct shift_tile tile;
        shifts_load_tile(&spline->shifts, spline->coefficients, &ranks, 0, &tile);
        shifts_apply(&spline->shifts, spline->coefficients, &tile, out + first);
    }
}

static void spline_predict(const void *predictor, const struct matrix *inputs, double *restrict out)
{
    const struct spline *spline = predictor;
    for (size_t i = 0; i < inputs->rows; i++)
        out[i] = curve_at(&spline->curve, inputs->column[0][i]);
}

const struct family family_spline = {
    .name = "spline",
    .summary = "A smooth curve, read at the main input as the others correct it",
    .options = spline_options,
    .max_columns = SHIFTS_MAX_COLUMNS,
    .takes_angles = true,
    .fit = spline_fit,
    .load = spline_load,
    .adjust = spline_adjust,
    .predict = spline_predict,
};
