#include <string.h>

#include "base/log.h"
#include "cli/fleet_job.h"
#include "cli/history_flags.h"
#include "cli/models_folder.h"
#include "cli/results.h"
#include "models/wind/energy.h"
#include "proto/json/document.h"

enum {
    MAX_METHODS = 16
};

static const double WINDIEST_SITE = 15; /* m/s */

static const struct flag flags[] = {
    {"method", "NAME", "just this one, or `rayleigh` (default: all seven)"},
    {"models", "DIR", "with each asset's model there, give its annual energy too"},
    {"model", "NAME[@VERSION]", "use this model for every asset"},
    {"seed", "N", "for the cuckoo search (default 1)"},
    {"json", NULL, "print a line of JSON for each method"},
    {0},
};

struct analyst {
    bool as_json;
    const char *method, *model;
    uint64_t seed;
    const struct catalog *catalog; /* NULL if no energy is wanted */
    struct fleet fleet;
};

struct result {
    const struct model *model;
    size_t rows, calms, count;
    double mean;
    struct line {
        const char *method;
        struct weibull weibull;
        struct weibull_measures measures;
        struct annual_energy energy;
    } line[MAX_METHODS];
};

static bool find_model(const struct analyst *analyst, const char *asset, const struct model **model,
                       struct error *error)
{
    if (!analyst->catalog)
        return true;
    *model = analyst->model ? catalog_resolve(analyst->catalog, span_of(analyst->model), error)
                            : catalog_for_asset(analyst->catalog, span_of(asset));
    return (*model && (*model)->kind == KIND_WIND) ||
           error_fail(error, ERROR_FAILED,
                      "there is no wind model for it; check --models, and --asset or --model");
}

static bool analyse(void *context, size_t asset, void *space, struct progress *progress,
                    struct error *error)
{
    (void)progress;
    const struct analyst *analyst = context;
    const struct history *history = analyst->fleet.histories[asset];
    struct result *result = space;
    struct wind_sample sample;
    bool sound = wind_sample_make(&sample, history, error) &&
                 find_model(analyst, history->asset, &result->model, error);
    result->rows = sample.count;
    result->calms = sample.calms;
    result->mean = sample.mean;
    for (const struct weibull_method *method = weibull_methods; sound && method->name; method++) {
        if (analyst->method ? strcmp(analyst->method, method->name) != 0 : method->only_if_asked)
            continue;
        struct line *line = &result->line[result->count++];
        line->method = method->name;
        line->weibull = method->fit(&sample, analyst->seed);
        line->measures = weibull_measure(line->weibull, &sample);
        if (result->model)
            line->energy =
                energy_in_year(result->model, line->weibull, wind_sample_calm_share(&sample));
    }
    wind_sample_clear(&sample);
    return sound;
}

static void print_json(const char *asset, const struct result *result, const struct line *line)
{
    const struct weibull_measures *m = &line->measures;
    json_t *json =
        json_pack("{ss ss so so so so so so so sI sI sf}", "asset", asset, "method", line->method,
                  "k", document_number(line->weibull.k), "c", document_number(line->weibull.c),
                  "rmse", document_number(m->rmse), "r2", document_number(m->r2), "mae",
                  document_number(m->mae), "chi2", document_number(m->chi2), "power_density_error",
                  document_number(m->power_density_error), "rows", (json_int_t)result->rows,
                  "calms", (json_int_t)result->calms, "mean_speed", result->mean);
    if (result->model)
        json_object_update_new(
            json, json_pack("{ss si so so so}", "model", result->model->name, "version",
                            (int)result->model->version, "annual_energy_mwh",
                            document_number(line->energy.extrapolated_mwh), "measured_energy_mwh",
                            document_number(line->energy.measured_mwh), "capacity_factor",
                            document_number(line->energy.capacity_factor)));
    results_write_json(stdout, json);
}

static void print_row(const struct result *result, const struct line *line)
{
    const struct weibull_measures *m = &line->measures;
    printf("  %-14s %7.4f %8.4f %9.6f %8.5f %9.6f %9.5g %+13.2f%%", line->method, line->weibull.k,
           line->weibull.c, m->rmse, m->r2, m->mae, m->chi2, m->power_density_error);
    if (result->model)
        printf(" %10.6g", line->energy.extrapolated_mwh);
    if (result->model && !isnan(line->energy.capacity_factor))
        printf(" %15.1f%%", 100 * line->energy.capacity_factor);
    putchar('\n');
}

static void report(void *context, size_t asset, void *space)
{
    const struct analyst *analyst = context;
    const struct result *result = space;
    const char *name = analyst->fleet.histories[asset]->asset;
    if (!analyst->as_json)
        printf("%s: %zu speeds with a mean of %.2f m/s, and %zu calms\n"
               "  method               k   c, m/s      RMSE       R²       MAE        χ²  power "
               "density%s\n",
               name, result->rows, result->mean, result->calms,
               result->model ? " MWh a year  capacity factor" : "");
    for (const struct line *line = result->line; line < result->line + result->count; line++) {
        if (analyst->as_json)
            print_json(name, result, line);
        else
            print_row(result, line);
    }
    if (result->mean > WINDIEST_SITE)
        log_line("%s: a mean of %.0f m/s is past any wind farm's; check the unit of wind speed",
                 name, result->mean);
    if (result->model && !result->model->turbine.reached_rated)
        log_line("%s: the model never reached rated power, so the energy is too low", name);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct analyst analyst = {arguments_get(arguments, "json"), arguments_get(arguments, "method"),
                              arguments_get(arguments, "model")};
    if ((analyst.method && !weibull_find_method(analyst.method, error)) ||
        !history_flags_seed(arguments, &analyst.seed, error))
        return false;
    struct model_loader *loader = models_folder_load(arguments, error);
    if (!loader)
        return false;
    if (analyst.model || arguments_get(arguments, "models"))
        analyst.catalog = model_loader_catalog(loader);
    struct fleet_job job = {"fitting", &analyst, sizeof(struct result), analyse, report};
    bool done = fleet_read(&analyst.fleet, arguments, NAN, error) &&
                fleet_job_run(&job, &analyst.fleet, error);
    fleet_clear(&analyst.fleet);
    model_loader_destroy(loader);
    return done;
}

const struct command command_weibull = {
    .name = "weibull",
    .usage = "FILE... [--method NAME] [--models DIR] [FLAG]...",
    .summary = "Fit the wind's distribution, and give a turbine's annual energy in it",
    .flags = flags,
    .shared = TABLE_FLAGS,
    .run = run,
};
