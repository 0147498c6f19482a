#include "models/wind/like_for_like.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "models/numeric/curve.h"
#include "models/training/prepare.h"
#include "models/training/recipe.h"
#include "models/wind/air.h"

enum {
    FOLDS = 5
};

static const double SMOOTHING = 30;

/* Those that both sides have: one for the air's density, and any that are not seasonal. */
static struct input_list shared_inputs(const struct training_set sets[SIDES])
{
    struct input_list before = training_set_usual_inputs(&sets[BEFORE], KIND_WIND);
    struct input_list after = training_set_usual_inputs(&sets[AFTER], KIND_WIND), shared = {0};
    for (size_t i = 1; i < before.count; i++) {
        enum input input = before.item[i];
        if (input_list_has(&after, input) &&
            !(input == INPUT_AIR_TEMPERATURE && input_list_has(&shared, INPUT_AIR_DENSITY)))
            shared.item[shared.count++] = input;
    }
    return shared;
}

/* Fills a row of the columns, which are `room` apart: the speed, and each input to correct for. */
static void copy_row(const struct training_set *set, size_t row, const struct input_list *list,
                     double *to, size_t room)
{
    double *speed = to;
    *speed = set->inputs.column[INPUT_WIND_SPEED][row];
    for (size_t i = 0; i < list->count; i++) {
        double value = set->inputs.column[list->item[i]][row];
        if (list->item[i] == INPUT_AIR_DENSITY)
            *speed = air_normalise_speed(*speed, value);
        else if (list->item[i] == INPUT_AIR_TEMPERATURE)
            *speed = air_normalise_speed(*speed, air_density_at_sea_level(value));
        else
            *(to += room) = value;
    }
}

/* Each side is cut into runs, and the first of both make the first fold. */
static size_t fold_of(const struct like_for_like *pair, size_t row)
{
    enum side side = row < pair->rows[BEFORE] ? BEFORE : AFTER;
    return (row - (side == AFTER ? pair->rows[BEFORE] : 0)) * FOLDS / pair->rows[side];
}

/*
 * The last column is the side, so that a change is not put down to a wind that blew from elsewhere.
 * It comes in level, which is how the rows are then read.
 */
static bool fit_without(const struct like_for_like *pair, const struct samples *all, size_t fold,
                        struct parameters *learned, struct error *error)
{
    size_t room = all->inputs.rows, columns = all->inputs.columns, free_parameters;
    double *space = memory_array(room * (columns + 1), sizeof *space),
           *target = space + room * columns;
    struct samples others = *all;
    others.inputs.rows = 0;
    others.target = target;
    for (size_t j = 0; j < columns; j++)
        others.inputs.column[j] = space + j * room;
    for (size_t row = 0; row < room; row++) {
        if (fold_of(pair, row) == fold)
            continue;
        size_t at = others.inputs.rows++;
        for (size_t j = 0; j < columns; j++)
            space[j * room + at] =
                j + 1 < columns ? all->inputs.column[j][row] : row >= pair->rows[BEFORE];
        target[at] = all->target[row];
    }
    struct recipe recipe = recipe_of(&family_spline, pair->allowed_for, 0);
    recipe_set(&recipe, "pairs=no");
    recipe_set(&recipe, "smoothing=%g", SMOOTHING);
    bool fitted = family_spline.fit(&others, &recipe.options, learned, &free_parameters, error);
    free(space);
    return fitted;
}

/* Corrections that had seen a row would soak up the noise that the interval must show. */
static bool correct_speeds(struct like_for_like *pair, const struct samples *all,
                           struct error *error)
{
    size_t rows = all->inputs.rows;
    double *corrected = pair->expected, mean = statistics_mean(all->inputs.column[0], rows);
    for (size_t fold = 0; fold < FOLDS; fold++) {
        struct parameters learned = {0};
        void *predictor = fit_without(pair, all, fold, &learned, error)
                              ? family_spline.load(&learned, all->inputs.columns, error)
                              : NULL;
        if (!predictor) {
            parameters_free(&learned);
            return false;
        }
        family_spline.adjust(predictor, &all->inputs, corrected);
        free(predictor);
        parameters_free(&learned);
        double scale = mean / statistics_mean(corrected, rows);
        for (size_t row = 0; row < rows; row++)
            pair->speeds[row] =
                fold_of(pair, row) == fold ? corrected[row] * scale : pair->speeds[row];
    }
    return true;
}

/* The residuals come in as the powers. */
static bool fit_curve(struct like_for_like *pair, size_t rows, struct error *error)
{
    struct curve curve;
    if (!curve_fit(&curve, pair->speeds, pair->residuals, rows, WIND_BIN_WIDTH, false))
        return error_fail(error, ERROR_FAILED, "the curve has no solution");
    for (size_t row = 0; row < rows; row++) {
        pair->expected[row] = curve_at(&curve, pair->speeds[row]);
        pair->residuals[row] -= pair->expected[row];
    }
    return true;
}

static bool join(struct like_for_like *pair, const struct training_set sets[SIDES],
                 struct error *error)
{
    const struct input_list *list = &pair->allowed_for;
    size_t room = sets[BEFORE].inputs.rows + sets[AFTER].inputs.rows;
    pair->speeds = memory_array(3 * room, sizeof(double));
    pair->expected = pair->speeds + room;
    pair->residuals = pair->expected + room;
    struct samples samples = {
        {.columns = 1}, pair->residuals, .resolution = WIND_BIN_WIDTH, .rises = true};
    for (size_t i = 0; i < list->count; i++)
        if (!effect_is_straight(inputs[list->item[i]].effect))
            samples.effect[samples.inputs.columns++] = inputs[list->item[i]].effect;
    double *columns = memory_array(room * (samples.inputs.columns + 1), sizeof *columns);
    double *side_column = columns + room * samples.inputs.columns;
    samples.effect[samples.inputs.columns++] = EFFECT_STRAIGHT;
    for (size_t j = 0; j < samples.inputs.columns; j++)
        samples.inputs.column[j] = columns + j * room;
    for (enum side side = 0; side < SIDES; side++) {
        for (size_t row = 0; row < sets[side].inputs.rows; row++) {
            if (!input_list_is_met(list, &sets[side].inputs, row))
                continue;
            size_t at = samples.inputs.rows++;
            copy_row(&sets[side], row, list, columns + at, room);
            side_column[at] = 0.5;
            pair->residuals[at] = sets[side].target[row];
            pair->rows[side]++;
        }
    }
    memcpy(pair->speeds, columns, room * sizeof *columns);
    bool has_corrections = samples.inputs.columns > 2;
    bool fitted = prepare_check_rows(MIN(pair->rows[BEFORE], pair->rows[AFTER]),
                                     "on one side have all of the inputs", error) &&
                  (!has_corrections || correct_speeds(pair, &samples, error)) &&
                  fit_curve(pair, samples.inputs.rows, error);
    free(columns);
    return fitted;
}

bool like_for_like_make(struct like_for_like *pair, const struct history sides[SIDES],
                        const struct fit_request *request, struct error *error)
{
    *pair = (struct like_for_like){0};
    struct training_set sets[SIDES] = {0};
    struct model *facts[SIDES] = {0};
    bool sound = true;
    for (enum side side = 0; sound && side < SIDES; side++) {
        facts[side] =
            fit_prepare(&sides[side], request, &sets[side], &(struct fit_notes){0}, error);
        sound = facts[side] != NULL;
        if (!sound)
            error_prefix(error, "in the %s rows, ", side == BEFORE ? "earlier" : "later");
    }
    if (sound) {
        pair->allowed_for = shared_inputs(sets);
        sound = join(pair, sets, error);
    }
    for (enum side side = 0; side < SIDES; side++) {
        training_set_clear(&sets[side]);
        model_unref(facts[side]);
    }
    return sound;
}

void like_for_like_clear(struct like_for_like *pair)
{
    free(pair->speeds);
}
