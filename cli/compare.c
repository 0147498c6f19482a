#include <string.h>

#include "base/log.h"
#include "cli/family_flags.h"
#include "cli/fleet_job.h"
#include "cli/history_flags.h"
#include "cli/results.h"
#include "models/training/comparison.h"
#include "proto/json/document.h"

enum {
    MAX_ENTRANTS = 32
};

static const struct flag flags[] = {
    {"family", "A,B", "the families to compare (default: all of them, and auto)"},
    {"set", "FAMILY.KEY=VALUE", "an option of one family; may be repeated"},
    {"inputs", "A,B", "for the families that can take them (default: one; more for auto)"},
    {"against", "FAMILY", "whose residuals the others' are tested against (default prisma)"},
    {"no-clean", NULL, "learn from every complete row, faults and all"},
    {"seed", "N", "for the families that start at random (default 1)"},
    {"json", NULL, "print a line of JSON for each family"},
    {0},
};

struct field_of_entrants {
    size_t count, reference;
    struct entrant item[MAX_ENTRANTS];
};

struct comparer {
    bool as_json;
    struct field_of_entrants entrants;
    struct fit_request request;
    struct fleet fleet;
};

struct result {
    struct field_of_entrants entrants;
    size_t counts[LABEL_COUNT];
};

static size_t place_of(const struct field_of_entrants *entrants, struct span name)
{
    size_t place = 0;
    while (place < entrants->count && !span_is(name, entrant_name(&entrants->item[place])))
        place++;
    return place;
}

static void enter(struct field_of_entrants *entrants, const struct family *family)
{
    struct entrant entrant = {family, options_initial(family ? family->options : NULL)};
    if (place_of(entrants, span_of(entrant_name(&entrant))) == entrants->count)
        entrants->item[entrants->count++] = entrant;
}

static bool read_families(const char *text, struct field_of_entrants *entrants, struct error *error)
{
    for (size_t i = 0; !text && families[i]; i++)
        if (families[i]->fit)
            enter(entrants, families[i]);
    if (!text)
        enter(entrants, NULL);
    while (text) {
        struct span name = {text, strcspn(text, ",")};
        const struct family *family;
        if (!family_flags_find(span_trim(name), &family, error))
            return false;
        enter(entrants, family);
        text = text[name.length] ? text + name.length + 1 : NULL;
    }
    return true;
}

static bool read_option(const char *text, struct field_of_entrants *entrants, struct error *error)
{
    struct span name = {text, strcspn(text, ".=")};
    size_t place = place_of(entrants, name);
    if (text[name.length] != '.' || place == entrants->count || !entrants->item[place].family)
        return error_fail(error, ERROR_USAGE,
                          "--set %s must start with a family that is compared, as in tsk.rules=3",
                          text);
    struct entrant *entrant = &entrants->item[place];
    return options_set(&entrant->options, entrant->family->options, text + name.length + 1, error);
}

static bool read_entrants(const struct arguments *arguments, struct field_of_entrants *entrants,
                          struct error *error)
{
    if (!read_families(arguments_get(arguments, "family"), entrants, error))
        return false;
    for (size_t i = 0; i < arguments->flag_count; i++)
        if (strcmp(arguments->flags[i].name, "set") == 0 &&
            !read_option(arguments->flags[i].value, entrants, error))
            return false;
    const char *against = arguments_get(arguments, "against");
    size_t place = place_of(entrants, span_of(against ? against : family_prisma.name));
    entrants->reference = place < entrants->count ? place : 0;
    return !against || place < entrants->count ||
           error_fail(error, ERROR_USAGE, "--against %s is not among the families compared",
                      against);
}

static bool compare_asset(void *context, size_t asset, void *space, struct progress *progress,
                          struct error *error)
{
    const struct comparer *comparer = context;
    struct result *result = space;
    struct field_of_entrants *entrants = &result->entrants;
    struct fit_request request = comparer->request;
    request.progress = progress;
    *entrants = comparer->entrants;
    if (!comparison_run(comparer->fleet.histories[asset], &request, entrants->item, entrants->count,
                        entrants->reference, result->counts, error))
        return false;
    if (!entrants->item[0].model)
        *error = entrants->item[0].error;
    return entrants->item[0].model != NULL;
}

static void print_json(const char *asset, const struct entrant *entrant, const char *reference)
{
    const struct training_record *t = &entrant->model->training;
    const struct form *form = entrant->model->forms;
    results_write_json(
        stdout,
        json_pack("{ss ss so sI sI sf sf sf sf sf sf ss so so}", "asset", asset, "family",
                  entrant_name(entrant), "inputs", results_inputs(&form->inputs), "rows_used",
                  (json_int_t)t->rows_used, "parameters", (json_int_t)form->free_parameters,
                  "holdout_rmse", t->holdout_rmse, "sse", t->sse, "rmse", t->rmse, "r2", t->r2,
                  "bic", t->bic, "seconds", t->seconds, "ks_against", reference, "ks_statistic",
                  document_number(entrant->ks_statistic), "ks_p", document_number(entrant->ks_p)));
}

static void print_row(const struct entrant *entrant)
{
    const struct training_record *t = &entrant->model->training;
    char names[256];
    results_name_inputs(&entrant->model->forms->inputs, names, sizeof names);
    printf("  %-10s %13.5g %11.5g %7.4f %11.1f %6.4f %6.3f %8.3f  %s\n", entrant_name(entrant),
           t->holdout_rmse, t->sse, t->r2, t->bic, entrant->ks_statistic, entrant->ks_p, t->seconds,
           names);
}

static void report(void *context, size_t asset, void *space)
{
    const struct comparer *comparer = context;
    const struct result *result = space;
    const char *name = comparer->fleet.histories[asset]->asset;
    const char *reference = entrant_name(&comparer->entrants.item[comparer->entrants.reference]);
    results_log_labels(name, result->counts);
    if (!comparer->as_json)
        printf("%s: best first; KS tests each family's residuals against those of %s\n"
               "  family     held-out RMSE         SSE      R²         BIC     KS      p  seconds  "
               "inputs\n",
               name, reference);
    for (size_t i = 0; i < result->entrants.count; i++) {
        const struct entrant *entrant = &result->entrants.item[i];
        if (!entrant->model)
            log_line("%s: %s is left out: %s", name, entrant_name(entrant), entrant->error.message);
        else if (comparer->as_json)
            print_json(name, entrant, reference);
        else
            print_row(entrant);
        model_unref(entrant->model);
    }
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct comparer comparer = {arguments_get(arguments, "json")};
    struct fleet_job job = {"comparing", &comparer, sizeof(struct result), compare_asset, report};
    bool done =
        history_flags_read(arguments, &comparer.request, error) &&
        read_entrants(arguments, &comparer.entrants, error) &&
        fleet_read(&comparer.fleet, arguments, comparer.request.nameplate.rated_power_kw, error) &&
        fleet_job_run(&job, &comparer.fleet, error);
    fleet_clear(&comparer.fleet);
    return done;
}

const struct command command_compare = {
    .name = "compare",
    .usage = "FILE... [FLAG]...",
    .summary = "Fit every family and rank them on held-out time",
    .flags = flags,
    .more_flags = history_flags,
    .shared = TABLE_FLAGS,
    .print_more_help = family_flags_print_help,
    .run = run,
};
