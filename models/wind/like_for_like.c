#include "models/wind/like_for_like.h"

#include <string.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/training/recipe.h"
#include "models/wind/air.h"

/* Stiff, so that the corrections do not soak up the noise that the interval must show. */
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

/*
 * The side is an input of the fit, so that a change is not put down to a wind that blew from
 * elsewhere. Then every row is read as if from halfway between the sides.
 */
static bool fit_both(struct like_for_like *pair, const struct samples *samples, double *side_column,
                     struct error *error)
{
    struct recipe recipe = recipe_of(&family_spline, pair->allowed_for, 0);
    recipe_set(&recipe, "pairs=no");
    recipe_set(&recipe, "smoothing=%g", SMOOTHING);
    struct parameters parameters = {0};
    size_t free_parameters, rows = samples->inputs.rows;
    void *predictor =
        family_spline.fit(samples, &recipe.options, &parameters, &free_parameters, error)
            ? family_spline.load(&parameters, samples->inputs.columns, error)
            : NULL;
    if (predictor) {
        for (size_t i = 0; i < rows; i++)
            side_column[i] = 0.5;
        family_predict(&family_spline, predictor, &samples->inputs, pair->expected, pair->speeds);
        double scale =
            statistics_mean(samples->inputs.column[0], rows) / statistics_mean(pair->speeds, rows);
        for (size_t i = 0; i < rows; i++) {
            pair->speeds[i] *= scale;
            pair->residuals[i] -= pair->expected[i];
        }
    }
    bool fitted = predictor != NULL;
    free(predictor);
    parameters_free(&parameters);
    return fitted;
}

static bool join(struct like_for_like *pair, const struct training_set sets[SIDES],
                 struct error *error)
{
    const struct input_list *list = &pair->allowed_for;
    size_t room = sets[BEFORE].inputs.rows + sets[AFTER].inputs.rows;
    pair->speeds = memory_array(3 * room, sizeof(double));
    pair->expected = pair->speeds + room;
    pair->residuals = pair->expected + room;
    struct samples samples = {{.columns = 1}, pair->residuals, WIND_BIN_WIDTH, .rises = true};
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
            side_column[at] = side;
            pair->residuals[at] = sets[side].target[row];
            pair->rows[side]++;
        }
    }
    bool fitted = fit_both(pair, &samples, side_column, error);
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
        size_t counts[LABEL_COUNT];
        facts[side] = fit_prepare(&sides[side], request, &sets[side], counts, error);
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
