#include <string.h>

#include "base/memory.h"
#include "cli/compare_report.h"
#include "cli/family_flags.h"
#include "cli/fleet_job.h"
#include "cli/history_flags.h"
#include "proto/model/stock.h"

static const struct flag flags[] = {
    {"family", "A,B", "the families and stock models to compare (default: all of them, and auto)"},
    {"set", "FAMILY.KEY=VALUE", "an option of one family; may be repeated"},
    {"inputs", "A,B", "for the families that can take them (default: one; more for auto)"},
    {"input-set", "1..8|all",
     "solar: one of the thesis's cumulative sets of inputs, or each in turn"},
    {"holdout", "blocks|typical|atypical",
     "five blocks of time in turn (the default), or a year made up month by month"},
    {"average", "SECONDS", "first average the rows to this period, such as 3600 or 86400"},
    {"against", "FAMILY", "whose residuals the others' are tested against (default prisma)"},
    {"no-clean", NULL, "learn from every complete row, faults and all"},
    {"seed", "N", "for the families that start at random (default 1)"},
    {"json", NULL, "print a line of JSON for each family"},
    {0},
};

struct comparer {
    bool as_json;
    struct comparison plan; /* holds a reference to each stock model */
    struct fit_request request;
    struct fleet fleet;
};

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

static bool read_plan(const struct arguments *arguments, struct comparer *comparer,
                      struct error *error)
{
    struct comparison *plan = &comparer->plan;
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
        enter_input_sets(plan, strcmp(sets, "all") == 0, comparer->request.inputs.count);
        comparer->request.inputs.count = 0;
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

static bool compare_asset(void *context, size_t asset, void *result, struct progress *progress,
                          struct error *error)
{
    const struct comparer *comparer = context;
    struct comparison *comparison = result;
    struct fit_request request = comparer->request;
    request.progress = progress;
    *comparison = comparer->plan;
    comparison->entrants =
        memory_copy(comparison->entrants, comparison->count * sizeof(struct entrant));
    if (comparison_run(comparison, comparer->fleet.histories[asset], &request, error)) {
        if (comparison->entrants[0].is_ranked)
            return true;
        *error = comparison->entrants[0].error;
    }
    free(comparison->entrants);
    return false;
}

static void report(void *context, size_t asset, void *result)
{
    const struct comparer *comparer = context;
    struct comparison *comparison = result;
    compare_report(comparer->fleet.histories[asset]->asset, comparison,
                   entrant_name(&comparer->plan.entrants[comparer->plan.reference]),
                   comparer->as_json);
    free(comparison->entrants);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct comparer comparer = {arguments_get(arguments, "json")};
    struct fleet_job job = {"comparing", &comparer, sizeof(struct comparison), compare_asset,
                            report};
    struct model *prior = stock_load(span_of(STOCK_GENERAL));
    bool done = history_flags_read(arguments, &comparer.request, error);
    comparer.request.prior = prior;
    done =
        done && read_plan(arguments, &comparer, error) &&
        fleet_read(&comparer.fleet, arguments, comparer.request.nameplate.rated_power_kw, error) &&
        fleet_job_run(&job, &comparer.fleet, error);
    fleet_clear(&comparer.fleet);
    for (size_t i = 0; i < comparer.plan.count; i++)
        model_unref((struct model *)comparer.plan.entrants[i].finished);
    free(comparer.plan.entrants);
    model_unref(prior);
    return done;
}

const struct command command_compare = {
    .name = "compare",
    .usage = "FILE... [FLAG]...",
    .summary = "Fit every family and rank them on held-out time",
    .flags = flags,
    .more_flags = {history_flags, station_flags},
    .shared = TABLE_FLAGS,
    .print_more_help = family_flags_print_help,
    .run = run,
};
