#include "models/training/selection.h"

#include "base/memory.h"
#include "models/training/trial.h"

/* What `auto` tries on one input, simplest first, and on several. */
static const struct family *const curve_families[] = {&family_bins, &family_tsk};
static const struct family *const surface_families[] = {&family_mlp};

/* A model that is more complex must cut the held-out error by this share, or the gain may be luck.
 */
static const double FAMILY_GAIN = 0.001, INPUT_GAIN = 0.02;

/* `auto` passes over an input that is missing from more than this share of the rows. */
static const double MOST_MISSING = 0.2;

enum {
    MAX_TIERS = 3
};

static bool is_mostly_there(const struct training_set *set, enum input input)
{
    const double *column = set->inputs.column[input];
    size_t missing = 0;
    for (size_t row = 0; column && row < set->inputs.rows; row++)
        missing += isnan(column[row]) != 0;
    return column && (double)missing <= MOST_MISSING * (double)set->inputs.rows;
}

static bool choose_inputs(const struct training_set *set, const struct fit_request *request,
                          struct input_list *list, struct error *error)
{
    enum kind kind = set->model->kind;
    *list = (struct input_list){1, {input_main(kind)}};
    if (request->inputs.count && !input_list_has(&request->inputs, list->item[0]))
        return error_fail(error, ERROR_USAGE, "the inputs of a %s model must include %s",
                          kind_name(kind), inputs[list->item[0]].name);
    for (enum input input = 0; input < INPUT_COUNT; input++) {
        bool asked = input_list_has(&request->inputs, input);
        if (asked && !(inputs[input].kinds & kind))
            return error_fail(error, ERROR_USAGE, "%s is not an input of a %s model",
                              inputs[input].name, kind_name(kind));
        if (asked && !set->inputs.column[input])
            return error_fail(error, ERROR_FAILED, "the history has no %s", inputs[input].name);
        bool tried = !request->family && !request->inputs.count &&
                     (inputs[input].automatic_for & kind) && is_mostly_there(set, input);
        if ((asked || tried) && input != list->item[0])
            list->item[list->count++] = input;
    }
    return true;
}

/* The main input alone; then with those that are never missing; then all of them. */
static size_t make_tiers(const struct input_list *all, struct input_list tiers[MAX_TIERS])
{
    struct input_list sure = {1, {all->item[0]}};
    size_t count = 0;
    tiers[count++] = sure;
    for (size_t i = 1; i < all->count; i++)
        if (inputs[all->item[i]].field == FIELD_NONE)
            sure.item[sure.count++] = all->item[i];
    if (sure.count > 1)
        tiers[count++] = sure;
    if (all->count > sure.count)
        tiers[count++] = *all;
    return count;
}

/* Clear `best` afterwards, even on failure. */
static bool try_tier(const struct training_set *set, const struct fit_request *request,
                     const struct input_list *tier, struct trial *best, struct error *error)
{
    struct recipe recipe = {request->family, request->options, *tier, request->seed};
    if (request->family)
        return trial_run(best, set, &recipe, error);
    bool is_curve = tier->count == 1, found = false;
    size_t count = is_curve ? COUNT_OF(curve_families) : COUNT_OF(surface_families);
    *best = (struct trial){0};
    for (size_t i = 0; i < count; i++) {
        recipe.family = is_curve ? curve_families[i] : surface_families[i];
        recipe.options = options_initial(recipe.family->options);
        struct trial trial;
        if (trial_run(&trial, set, &recipe, error) &&
            (!found || trial_rmse(&trial, &trial) < (1 - FAMILY_GAIN) * trial_rmse(best, best))) {
            trial_clear(best);
            *best = trial;
            found = true;
        } else {
            trial_clear(&trial);
        }
    }
    return found;
}

bool selection_add_forms(struct model *model, const struct training_set *set,
                         const struct fit_request *request, struct error *error)
{
    struct input_list all, tiers[MAX_TIERS];
    if (!choose_inputs(set, request, &all, error))
        return false;
    size_t tier_count = make_tiers(&all, tiers), kept = 0;
    struct trial trials[MAX_TIERS];
    bool sound = true;
    for (size_t i = 0; sound && i < tier_count; i++) {
        struct trial *trial = &trials[kept];
        bool ran = try_tier(set, request, &tiers[i], trial, error);
        bool needed = kept == 0 || request->inputs.count;
        sound = ran || !needed;
        if (ran && (needed || trial_rmse(trial, trial) <
                                  (1 - INPUT_GAIN) * trial_rmse(&trials[kept - 1], trial)))
            kept++;
        else
            trial_clear(trial);
    }
    while (kept-- > 0) {
        struct form form;
        struct training_record of_fallback;
        sound =
            sound && trial_make_form(&trials[kept], set, &form,
                                     model->form_count ? &of_fallback : &model->training, error);
        if (sound)
            model_add_form(model, &form);
        trial_clear(&trials[kept]);
    }
    return sound;
}
