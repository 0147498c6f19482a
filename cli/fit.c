#include <glib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/family_flags.h"
#include "cli/fit_report.h"
#include "cli/fleet_job.h"
#include "cli/history_flags.h"
#include "cli/meter.h"
#include "cli/results.h"
#include "models/wind/maker.h"
#include "proto/model/model_dir.h"
#include "proto/model/stock.h"

enum {
    MOST_ROWS_LIKE_A_TABLE = 100
};

static const struct flag flags[] = {
    {"models", "DIR", "the folder to write each model's next version in"},
    {"family", "NAME", "the kind of regression, or `table` for a maker's curve (default auto)"},
    {"set", "KEY=VALUE", "an option of that family; may be repeated"},
    {"inputs", "A,B",
     "what to predict from (default: wind_speed or clearness_index; more for auto)"},
    {"input-set", "1..8", "solar: one of the thesis's cumulative sets of inputs"},
    {"average", "SECONDS", "first average the rows to this period, such as 3600 or 86400"},
    {"pool", "NAME", "solar: train one model, for any site, from all of the stations"},
    {"no-clean", NULL, "learn from every complete row, faults and all"},
    {"seed", "N", "for the families that start at random (default 1)"},
    {"json", NULL, "print a line of JSON for each asset"},
    {0},
};

struct fitter {
    const char *directory;
    bool as_json;
    struct fit_request request;
    struct fleet fleet;
};

struct result {
    struct model *model;
    struct fit_notes notes;
    char *path;
};

static bool read_family(const struct arguments *arguments, struct fit_request *request,
                        struct error *error)
{
    const char *name = arguments_get(arguments, "family"),
               *set = arguments_get(arguments, "input-set");
    if (set && strcmp(set, "all") == 0)
        return error_fail(error, ERROR_USAGE,
                          "a model has one input set; `solvane compare` tries all");
    if (name && strcmp(name, family_table.name) == 0)
        request->family = &family_table;
    else if (name && !fit_options_find_family(span_of(name), &request->family, error))
        return false;
    const struct family *family = request->family;
    if (!family)
        return !arguments_get(arguments, "set") ||
               error_fail(error, ERROR_USAGE, "--set needs a --family, as auto has no options");
    request->options = options_initial(family->options);
    for (size_t i = 0; i < arguments->flag_count; i++)
        if (strcmp(arguments->flags[i].name, "set") == 0 &&
            !options_set(&request->options, family->options, arguments->flags[i].value, error))
            return false;
    return fit_options_check(request, error);
}

static struct model *take_table(const struct fitter *fitter, size_t asset, struct error *error)
{
    const struct fleet *fleet = &fitter->fleet;
    if (fleet->skipped) {
        error_set(error, ERROR_FAILED, "every row of a maker's table must be readable");
        return NULL;
    }
    size_t *lines = memory_array(fleet->histories[asset]->count, sizeof *lines);
    for (const struct fleet_row *row = fleet->rows; row < fleet->rows + fleet->row_count; row++)
        if (row->asset == asset)
            lines[row->row] = row->line;
    struct model *model =
        maker_model(fleet->histories[asset], lines, &fitter->request.nameplate, error);
    free(lines);
    return model;
}

static bool fit_asset(void *context, size_t asset, void *space, struct progress *progress,
                      struct error *error)
{
    const struct fitter *fitter = context;
    const struct history *history = fitter->fleet.histories[asset];
    struct result *result = space;
    struct fit_request request = fitter->request;
    request.progress = progress;
    bool is_table = request.family == &family_table;
    result->notes.counts[LABEL_NORMAL] = is_table ? history->count : 0;
    result->model = is_table ? take_table(fitter, asset, error)
                             : fit_model(history, &request, &result->notes, error);
    result->path = result->model ? model_dir_save(fitter->directory, result->model, error) : NULL;
    if (result->path)
        return true;
    if (!is_table && history->count < MOST_ROWS_LIKE_A_TABLE && history->column[FIELD_POWER] &&
        !history->column[FIELD_TIME])
        log_line("%s: if this is a maker's curve, pass --family table", history->asset);
    model_unref(result->model);
    return false;
}

static void report(void *context, size_t asset, void *space)
{
    (void)asset;
    const struct fitter *fitter = context;
    struct result *result = space;
    const struct model *model = result->model;
    fit_report(model, result->notes.counts, result->path, fitter->as_json);
    results_log_doubts(model->assets[0], &result->notes);
    fit_report_doubts(model, &fitter->request);
    char *pin = g_build_filename(fitter->directory, model->name, PIN_FILE, NULL);
    if (access(pin, F_OK) == 0)
        log_line("%s: version %u will not serve while %s pins another", model->assets[0],
                 model->version, pin);
    g_free(pin);
    free(result->path);
    model_unref(result->model);
}

static bool fit_pooled(struct fitter *fitter, const char *name, struct error *error)
{
    const struct fleet *fleet = &fitter->fleet;
    struct fit_notes *notes = memory_array(fleet->count, sizeof *notes);
    struct meter *meter = meter_start("training", 1);
    fitter->request.progress = meter_part(meter, 0);
    struct result result = {
        fit_pool(fleet->histories, fleet->count, name, &fitter->request, notes, error)};
    meter_stop(meter);
    for (size_t asset = 0; asset < fleet->count; asset++) {
        results_log_doubts(fleet->histories[asset]->asset, &notes[asset]);
        for (enum row_label label = 0; label < LABEL_COUNT; label++)
            result.notes.counts[label] += notes[asset].counts[label];
    }
    free(notes);
    result.path = result.model ? model_dir_save(fitter->directory, result.model, error) : NULL;
    if (!result.path) {
        model_unref(result.model);
        return false;
    }
    report(fitter, 0, &result);
    return true;
}

static bool check_flags(const struct arguments *arguments, const struct fitter *fitter,
                        struct error *error)
{
    const char *pool = arguments_get(arguments, "pool");
    if (!fitter->directory || !*fitter->directory)
        return error_fail(error, ERROR_USAGE, "say where to write the models with --models DIR");
    if (fitter->request.family == &family_table && (pool || fitter->request.average > 0))
        return error_fail(error, ERROR_USAGE, "a maker's table cannot be pooled or averaged");
    const char *fault = pool ? asset_name_fault(span_of(pool)) : NULL;
    return !fault || error_fail(error, ERROR_USAGE, "the name of --pool %s", fault);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct fitter fitter = {arguments_get(arguments, "models"), arguments_get(arguments, "json")};
    if (!history_flags_read(arguments, &fitter.request, error) ||
        !read_family(arguments, &fitter.request, error) || !check_flags(arguments, &fitter, error))
        return false;
    const char *pool = arguments_get(arguments, "pool");
    struct fleet_job job = {"training", &fitter, sizeof(struct result), fit_asset, report};
    struct model *prior = stock_load(span_of(STOCK_GENERAL));
    fitter.request.prior = prior;
    bool done =
        fleet_read(&fitter.fleet, arguments, fitter.request.nameplate.rated_power_kw, error) &&
        (pool ? fit_pooled(&fitter, pool, error) : fleet_job_run(&job, &fitter.fleet, error));
    fleet_clear(&fitter.fleet);
    model_unref(prior);
    return done;
}

const struct command command_fit = {
    .name = "fit",
    .usage = "FILE... --models DIR [FLAG]...",
    .summary = "Train a model for each turbine or station in CSV files of history",
    .flags = flags,
    .more_flags = {history_flags, station_flags},
    .shared = TABLE_FLAGS,
    .print_more_help = family_flags_print_help,
    .run = run,
};
