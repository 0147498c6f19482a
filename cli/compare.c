#include <stdlib.h>

#include "cli/compare_plan.h"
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
    struct comparison plan;
    struct fit_request request;
    struct fleet fleet;
};

static bool compare_asset(void *context, size_t asset, void *result, struct progress *progress,
                          struct error *error)
{
    const struct comparer *comparer = context;
    return compare_plan_run(&comparer->plan, comparer->fleet.histories[asset], &comparer->request,
                            progress, result, error);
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
        done && compare_plan_read(arguments, &comparer.plan, &comparer.request, error) &&
        fleet_read(&comparer.fleet, arguments, comparer.request.nameplate.rated_power_kw, error) &&
        fleet_job_run(&job, &comparer.fleet, error);
    fleet_clear(&comparer.fleet);
    compare_plan_clear(&comparer.plan);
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
