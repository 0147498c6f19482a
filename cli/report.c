#include <errno.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/compare_plan.h"
#include "cli/compare_report.h"
#include "cli/envelope_write.h"
#include "cli/fleet_job.h"
#include "cli/history_flags.h"
#include "cli/models_folder.h"
#include "cli/report_judging.h"
#include "cli/report_page.h"
#include "cli/results.h"
#include "cli/table_file.h"
#include "models/training/labels.h"
#include "proto/json/document.h"
#include "proto/model/model_json.h"
#include "proto/model/stock.h"
#include "proto/plot/cleaning.h"
#include "proto/plot/curve.h"
#include "proto/plot/wind.h"

static const struct flag flags[] = {
    {"out", "FILE.html", "where to write it, or - for standard output"},
    {"models", "DIR",
     "judge each asset by its model there (default: by one trained on these rows)"},
    {"model", "NAME[@VERSION]", "judge every asset by this model"},
    {"family", "A,B", "the families and stock models to compare (default: all of them, and auto)"},
    {"seed", "N", "for the families that start at random (default 1)"},
    {0},
};

struct reporter {
    struct fit_request request;
    struct comparison plan;
    struct fleet fleet;
    struct event_log log;
    struct zone *zone;
    const struct catalog *catalog;
    const char *model; /* by --model, or NULL */
    json_t *sections;
};

struct result {
    json_t *section;
    struct fit_notes notes;
};

/* One reference to the model that was asked for, or the asset's own, or else a new one. */
static struct model *find_model(const struct reporter *reporter, const struct history *history,
                                bool *is_new, struct error *error)
{
    const struct model *found =
        reporter->model ? catalog_resolve(reporter->catalog, span_of(reporter->model), error)
                        : catalog_for_asset(reporter->catalog, span_of(history->asset));
    enum kind kind =
        history->column[FIELD_GHI] && !history->column[FIELD_POWER] ? KIND_SOLAR : KIND_WIND;
    if (found && found->kind != kind &&
        !history->column[found->kind == KIND_WIND ? FIELD_POWER : FIELD_GHI]) {
        error_set(error, ERROR_FAILED, "the model %s is for the other kind of plant", found->name);
        return NULL;
    }
    if (found)
        return model_ref((struct model *)found);
    /* A station that measures no diffuse light can only be split by a stock model. */
    if (kind == KIND_SOLAR && !history->column[FIELD_DHI])
        return model_ref((struct model *)reporter->request.prior);
    struct model *model = fit_model(history, &reporter->request, &(struct fit_notes){0}, error);
    if (model) {
        text_format(model->name, sizeof model->name, "report");
        model->version = 1;
    }
    *is_new = true;
    return model;
}

static void add_cleaning(const struct reporter *reporter, const struct history *history,
                         struct result *result)
{
    bool is_partial;
    struct error lack;
    enum row_label *labels =
        labels_find(history, &reporter->request, &result->notes, &is_partial, &lack);
    json_object_set_new(result->section, "cleaning",
                        labels ? cleaning_describe(history, labels)
                               : json_pack("{ss}", "note", lack.message));
    if (labels && !labels_is_station(history))
        json_object_set_new(result->section, "envelope", envelope_describe(history, labels));
    if (result->notes.doubts_clock)
        json_object_set_new(result->section, "warning", json_string(result->notes.clock.message));
    free(labels);
}

static json_t *compare(const struct reporter *reporter, const struct history *history,
                       struct progress *progress)
{
    struct comparison comparison;
    struct error lack;
    if (!compare_plan_run(&reporter->plan, history, &reporter->request, progress, &comparison,
                          &lack))
        return json_pack("{ss}", "note", lack.message);
    json_t *items = json_array();
    for (const struct entrant *entrant = comparison.entrants;
         entrant < comparison.entrants + comparison.count; entrant++)
        if (entrant->is_ranked)
            json_array_append_new(
                items,
                compare_describe(history->asset, &comparison, entrant,
                                 entrant_name(&reporter->plan.entrants[reporter->plan.reference])));
    free(comparison.entrants);
    return json_pack("{so}", "items", items);
}

static json_t *describe_wind(const struct history *history, const struct model *model)
{
    struct error lack;
    json_t *json = wind_describe(history, weibull_find_method("mle", &lack), model),
           *fits = json_array();
    struct wind_sample sample;
    bool has_wind = wind_sample_make(&sample, history, &lack);
    for (const struct weibull_method *method = weibull_methods; has_wind && method->name; method++)
        if (!method->only_if_asked)
            json_array_append_new(fits, wind_describe_fit(&sample, method, model));
    wind_sample_clear(&sample);
    json_object_set_new(json, "fits", fits);
    return json;
}

static bool study(void *context, size_t asset, void *space, struct progress *progress,
                  struct error *error)
{
    const struct reporter *reporter = context;
    const struct history *history = reporter->fleet.histories[asset];
    struct result *result = space;
    bool is_new = false;
    struct model *model = find_model(reporter, history, &is_new, error);
    if (!model)
        return false;
    if (model->kind == KIND_SOLAR && isnan(history_site(history).latitude) &&
        isnan(model->site.latitude)) {
        model_unref(model);
        return error_fail(error, ERROR_FAILED,
                          "the station has no position; pass --latitude and --longitude");
    }
    json_t *summary = model_summary(model);
    json_object_update_new(summary, json_pack("{ss si sb so}", "name", model->name, "version",
                                              (int)model->version, "is_new", is_new, "points",
                                              curve_describe(model)));
    result->section = json_pack("{ss ss sI so so}", "asset", history->asset, "kind",
                                kind_name(model->kind), "rows", (json_int_t)history->count, "model",
                                summary, "families", compare(reporter, history, progress));
    add_cleaning(reporter, history, result);
    if (model->kind == KIND_WIND)
        json_object_set_new(result->section, "wind", describe_wind(history, model));
    report_judge(result->section, history, model, &reporter->log, reporter->zone);
    model_unref(model);
    return true;
}

static void take_section(void *context, size_t asset, void *space)
{
    const struct reporter *reporter = context;
    const struct result *result = space;
    results_log_doubts(reporter->fleet.histories[asset]->asset, &result->notes);
    json_array_append_new(reporter->sections, result->section);
}

/* Only the files' own names, as the report is made to be sent on. */
static json_t *describe(const struct reporter *reporter, const struct arguments *arguments,
                        const char *zone)
{
    json_t *files = json_array();
    for (size_t i = 0; i < arguments->file_count; i++) {
        const char *path = table_file_name(arguments->files[i]), *slash = strrchr(path, '/');
        char name[ERROR_MESSAGE_SIZE];
        text_format(name, sizeof name, "%s", slash ? slash + 1 : path);
        json_array_append_new(files, json_string(name));
    }
    return json_pack("{ss so ss so sI sb sO}", "version", SOLVANE_VERSION, "made",
                     document_time((double)time(NULL)), "timezone", *zone ? zone : "UTC", "files",
                     files, "skipped", (json_int_t)reporter->fleet.skipped, "in_percent",
                     reporter->fleet.has_percent &&
                         isnan(reporter->request.nameplate.rated_power_kw),
                     "assets", reporter->sections);
}

/* A file is replaced whole or not at all. */
static bool write_page(const char *path, json_t *data, struct error *error)
{
    struct buffer page = {0};
    GError *failure = NULL;
    report_page_write(&page, data);
    if (strcmp(path, "-") == 0)
        (void)fwrite(page.data, 1, page.length, stdout);
    else if (g_file_set_contents(path, page.data, (gssize)page.length, &failure))
        log_line("wrote %s", path);
    else
        error_set(error, ERROR_FAILED, "cannot write %s: %s", path, failure->message);
    buffer_free(&page);
    bool is_written = !failure;
    g_clear_error(&failure);
    return is_written;
}

static bool check_out(const struct arguments *arguments, struct error *error)
{
    const char *path = arguments_get(arguments, "out");
    if (!path || !*path)
        return error_fail(error, ERROR_USAGE, "say where to write it, as with --out report.html");
    char *folder = g_path_get_dirname(path);
    bool is_writable =
        strcmp(path, "-") == 0 || access(folder, W_OK) == 0 ||
        error_fail(error, ERROR_FAILED, "cannot write %s: %s", path, strerror(errno));
    g_free(folder);
    return is_writable && table_file_check_output(arguments, "out", error);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct reporter reporter = {.model = arguments_get(arguments, "model")};
    if (!check_out(arguments, error) || !history_flags_read(arguments, &reporter.request, error))
        return false;
    struct model_loader *loader = models_folder_load(arguments, error);
    if (!loader)
        return false;
    struct model *prior = stock_load(span_of(STOCK_GENERAL));
    reporter.request.prior = prior;
    reporter.catalog = model_loader_catalog(loader);
    reporter.sections = json_array();
    struct fleet_job job = {"reporting", &reporter, sizeof(struct result), study, take_section};
    bool done = compare_plan_read(arguments, &reporter.plan, &reporter.request, error) &&
                fleet_read_with_log(&reporter.fleet, &reporter.log, arguments,
                                    reporter.request.nameplate.rated_power_kw, error) &&
                zone_open(&reporter.zone, reporter.fleet.timezone, error) &&
                fleet_job_run(&job, &reporter.fleet, error);
    if (json_array_size(reporter.sections))
        done &= write_page(arguments_get(arguments, "out"),
                           describe(&reporter, arguments, reporter.fleet.timezone), error);
    json_decref(reporter.sections);
    zone_close(reporter.zone);
    event_log_clear(&reporter.log);
    fleet_clear(&reporter.fleet);
    compare_plan_clear(&reporter.plan);
    model_unref(prior);
    model_loader_destroy(loader);
    return done;
}

const struct command command_report = {
    .name = "report",
    .usage = "FILE... --out FILE.html [FLAG]...",
    .summary = "Write one self-contained page of plots and tables, to print or send",
    .flags = flags,
    .more_flags = {history_flags, station_flags},
    .shared = TABLE_FLAGS,
    .run = run,
};
