#include "models/training/selection.h"

#include "models/solar/auto.h"
#include "models/wind/auto.h"

enum {
    MAX_TIERS = 4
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
        if (request->skips_absent && !training_set_mostly_has(set, input))
            continue;
        if (!set->inputs.column[input])
            return error_fail(error, ERROR_FAILED, "the history has no %s", inputs[input].name);
        list->item[list->count++] = input;
    }
    return true;
}

/* The inputs that are never missing; then with the measured ones, with the past, and with both. */
static size_t make_tiers(const struct input_list *all, struct input_list tiers[MAX_TIERS])
{
    struct input_list sun = input_list_from(all, SOURCE_SUN),
                      past = input_list_from(all, SOURCE_PAST);
    struct input_list measured = input_list_from(all, SOURCE_SENSOR);
    size_t count = 1;
    tiers[0] = input_list_join(&(struct input_list){1, {all->item[0]}}, &sun);
    if (!input_list_contains(&tiers[0], &measured))
        tiers[count++] = input_list_join(&tiers[0], &measured);
    for (size_t i = 0, without_past = count; past.count && i < without_past; i++)
        tiers[count++] = input_list_join(&tiers[i], &past);
    return count;
}

bool selection_run(struct trials *trials, const struct training_set *set,
                   const struct fit_request *request, struct error *error)
{
    struct input_list all, tiers[MAX_TIERS];
    if (!choose_inputs(set, request, &all, error))
        return false;
    if (!request->family)
        return (set->model->kind == KIND_WIND ? wind_auto : solar_auto)(trials, set, &all, request,
                                                                        error);
    size_t count = make_tiers(&all, tiers);
    while (trials->count < count) {
        struct recipe recipe = {request->family, request->options, tiers[trials->count],
                                request->seed};
        if (!trial_run(&trials->item[trials->count++], set, &recipe, error))
            return false;
        progress_set(request->progress, (double)trials->count / (double)(count + 1));
    }
    return true;
}
