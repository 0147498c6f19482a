#include "cli/compare_plan.h"

#include <string.h>

#include "base/memory.h"
#include "proto/fit_options.h"
#include "proto/model/stock.h"

static size_t place_of(const struct comparison *plan, struct span name)
{
    size_t place = 0;
    while (place < plan->count && !span_is(name, entrant_name(&plan->entrants[place])))
        place++;
    return place;
}

static void enter(struct comparison *plan, struct entrant entrant)
{
    plan->entrants = memory_grow(plan->entrants, plan->count, sizeof entrant);
    plan->entrants[plan->count++] = entrant;
}

static void enter_family(struct comparison *plan, const struct family *family)
{
    enter(plan, (struct entrant){family, options_initial(family ? family->options : NULL)});
}

static void enter_all(struct comparison *plan)
{
    for (size_t i = 0; families[i]; i++)
        if (families[i]->fit)
            enter_family(plan, families[i]);
    enter_family(plan, NULL);
    for (const struct embedded_file *file = stock_models; file->name; file++)
        enter(plan,
              (struct entrant){.finished = stock_load(span_of(file->name)), .is_optional = true});
}

static bool enter_named(struct comparison *plan, const char *text, struct error *error)
{
    while (text) {
        size_t length = strcspn(text, ",");
        struct span name = span_trim((struct span){text, length});
        text = text[length] ? text + length + 1 : NULL;
        if (place_of(plan, name) < plan->count)
            continue;
        const struct family *family;
        const struct model *stock = stock_load(name);
        if (stock)
            enter(plan, (struct entrant){.finished = stock});
        else if (fit_options_find_family(name, &family, error))
            enter_family(plan, family);
        else
            return false;
    }
    return true;
}

static bool read_option(const char *text, struct comparison *plan, struct error *error)
{
    struct span name = {text, strcspn(text, ".=")};
    size_t place = place_of(plan, name);
    if (text[name.length] != '.' || place == plan->count || !plan->entrants[place].family)
        return error_fail(error, ERROR_USAGE,
                          "--set %s must start with a family that is compared, as in tsk.rules=3",
                          text);
    struct entrant *entrant = &plan->entrants[place];
    return options_set(&entrant->options, entrant->family->options, text + name.length + 1, error);
}

/* A family of one column has only the first set, and `auto` keeps its own inputs. */
static void enter_input_sets(struct comparison *plan, bool each, size_t only)
{
    for (size_t i = 0, count = plan->count; i < count; i++) {
        if (!plan->entrants[i].family)
            continue;
        bool takes_more = plan->entrants[i].family->max_columns > 1;
        plan->entrants[i].input_set = each || !takes_more ? 1 : only;
        for (size_t number = 2; each && takes_more && number <= THESIS_INPUT_SETS; number++) {
            enter(plan, plan->entrants[i]);
            plan->entrants[plan->count - 1].input_set = number;
        }
    }
}

bool compare_plan_read(const struct arguments *arguments, struct comparison *plan,
                       struct fit_request *request, struct error *error)
{
    const char *named = arguments_get(arguments, "family"),
               *sets = arguments_get(arguments, "input-set");
    if (!named)
        enter_all(plan);
    else if (!enter_named(plan, named, error))
        return false;
    for (size_t i = 0; i < arguments->flag_count; i++)
        if (strcmp(arguments->flags[i].name, "set") == 0 &&
            !read_option(arguments->flags[i].value, plan, error))
            return false;
    if (sets) {
        enter_input_sets(plan, strcmp(sets, "all") == 0, request->inputs.count);
        request->inputs.count = 0;
    }
    const char *holdout = arguments_get(arguments, "holdout");
    if (holdout && strcmp(holdout, "typical") == 0)
        plan->holdout = HOLDOUT_TYPICAL;
    else if (holdout && strcmp(holdout, "atypical") == 0)
        plan->holdout = HOLDOUT_ATYPICAL;
    else if (holdout && strcmp(holdout, "blocks") != 0)
        return error_fail(error, ERROR_USAGE, "--holdout must be blocks, typical or atypical");
    const char *against = arguments_get(arguments, "against");
    size_t place = place_of(plan, span_of(against ? against : family_prisma.name));
    plan->reference = place < plan->count ? place : 0;
    return !against || place < plan->count ||
           error_fail(error, ERROR_USAGE, "--against %s is not among the families compared",
                      against);
}

bool compare_plan_run(const struct comparison *plan, const struct history *history,
                      const struct fit_request *request, struct progress *progress,
                      struct comparison *comparison, struct error *error)
{
    struct fit_request own = *request;
    own.progress = progress;
    *comparison = *plan;
    comparison->entrants = memory_copy(plan->entrants, plan->count * sizeof *plan->entrants);
    if (comparison_run(comparison, history, &own, error)) {
        if (comparison->entrants[0].is_ranked)
            return true;
        *error = comparison->entrants[0].error;
    }
    free(comparison->entrants);
    return false;
}

void compare_plan_clear(struct comparison *plan)
{
    for (size_t i = 0; i < plan->count; i++)
        model_unref((struct model *)plan->entrants[i].finished);
    free(plan->entrants);
    *plan = (struct comparison){0};
}
