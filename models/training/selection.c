#include "models/training/selection.h"

#include "base/memory.h"
#include "models/wind/auto.h"

/* What solar `auto` tries on one input, simplest first, and on several. */
static const struct family *const curve_families[] = {&family_bins, &family_tsk};
static const struct family *const surface_families[] = {&family_mlp};

/* A more complex model must cut the held-out error by this share, or the gain may be luck. */
static const double FAMILY_GAIN = 0.001, INPUT_GAIN = 0.02;

enum {
    MAX_TIERS = 3
};

static bool choose_inputs(const struct training_set *set, const struct fit_request *request,
                          struct input_list *list, struct error *error)
{
    enum kind kind = set->model->kind;
    if (!request->family && !request->inputs.count) {
        *list = training_set_usual_inputs(set, kind);
        return true;
    }
    *list = (struct input_list){1, {input_main(kind)}};
    if (request->inputs.count && !input_list_has(&request->inputs, list->item[0]))
        return error_fail(error, ERROR_USAGE, "the inputs of a %s model must include %s",
                          kind_name(kind), inputs[list->item[0]].name);
    for (enum input input = 0; input < INPUT_COUNT; input++) {
        if (!input_list_has(&request->inputs, input) || input == list->item[0])
            continue;
        if (!(inputs[input].kinds & kind))
            return error_fail(error, ERROR_USAGE, "%s is not an input of a %s model",
                              inputs[input].name, kind_name(kind));
        if (!set->inputs.column[input])
            return error_fail(error, ERROR_FAILED, "the history has no %s", inputs[input].name);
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
    if (request->family)
        return trial_run(best, set,
                         &(struct recipe){request->family, request->options, *tier, request->seed},
                         error);
    bool is_curve = tier->count == 1, found = false;
    size_t count = is_curve ? COUNT_OF(curve_families) : COUNT_OF(surface_families);
    for (size_t i = 0; i < count; i++) {
        struct recipe recipe =
            recipe_of(is_curve ? curve_families[i] : surface_families[i], *tier, request->seed);
        struct trial trial;
        if (trial_run(&trial, set, &recipe, error) &&
            (!found || trial_gain(&trial, best) > FAMILY_GAIN)) {
            trial_clear(best);
            *best = trial;
            found = true;
        } else {
            trial_clear(&trial);
        }
    }
    return found;
}

bool selection_run(struct trials *trials, const struct training_set *set,
                   const struct fit_request *request, struct error *error)
{
    struct input_list all, tiers[MAX_TIERS];
    if (!choose_inputs(set, request, &all, error))
        return false;
    if (!request->family && set->model->kind == KIND_WIND)
        return wind_auto(trials, set, &all, request, error);
    size_t tier_count = make_tiers(&all, tiers);
    for (size_t i = 0; i < tier_count; i++) {
        struct trial *trial = &trials->item[trials->count];
        bool ran = try_tier(set, request, &tiers[i], trial, error);
        bool needed = i == 0 || request->inputs.count;
        if (ran && (needed || trial_gain(trial, trial - 1) > INPUT_GAIN))
            trials->count++;
        else
            trial_clear(trial);
        if (needed && !ran)
            return false;
        progress_set(request->progress, (double)(i + 1) / (double)(tier_count + 1));
    }
    return true;
}
