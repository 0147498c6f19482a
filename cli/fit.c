#include <glib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/family_flags.h"
#include "cli/fit_report.h"
#include "cli/fleet_job.h"
#include "cli/history_flags.h"
#include "models/wind/maker.h"
#include "proto/model/model_dir.h"

enum {
    MOST_ROWS_LIKE_A_TABLE = 100
};

static const struct flag flags[] = {
    {"models", "DIR", "the folder to write each model's next version in"},
    {"family", "NAME", "the kind of regression, or `table` for a maker's curve (default auto)"},
    {"set", "KEY=VALUE", "an option of that family; may be repeated"},
    {"inputs", "A,B",
     "what to predict from (default: wind_speed or clearness_index; more for auto)"},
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
    size_t counts[LABEL_COUNT];
    char *path;
};

static bool read_family(const struct arguments *arguments, struct fit_request *request,
                        struct error *error)
{
    const char *name = arguments_get(arguments, "family");
    if (name && strcmp(name, family_table.name) == 0)
        request->family = &family_table;
    else if (name && !family_flags_find(span_of(name), &request->family, error))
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
    return form_columns(family, &request->inputs) <= family->max_columns ||
           error_fail(
               error, ERROR_USAGE,
               "the %s family takes one input, and air_density; try spline, tsk, anfis or mlp",
               family->name);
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
    result->counts[LABEL_NORMAL] = history->count;
    result->model = is_table ? take_table(fitter, asset, error)
                             : fit_model(history, &request, result->counts, error);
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
    fit_report(model, result->counts, result->path, fitter->as_json);
    fit_report_doubts(model, &fitter->request);
    char *pin = g_build_filename(fitter->directory, model->name, PIN_FILE, NULL);
    if (access(pin, F_OK) == 0)
        log_line("%s: version %u will not serve while %s pins another", model->assets[0],
                 model->version, pin);
    g_free(pin);
    free(result->path);
    model_unref(result->model);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct fitter fitter = {arguments_get(arguments, "models"), arguments_get(arguments, "json")};
    if (!fitter.directory || !*fitter.directory)
        return error_fail(error, ERROR_USAGE, "say where to write the models with --models DIR");
    struct fleet_job job = {"training", &fitter, sizeof(struct result), fit_asset, report};
    bool done =
        history_flags_read(arguments, &fitter.request, error) &&
        read_family(arguments, &fitter.request, error) &&
        fleet_read(&fitter.fleet, arguments, fitter.request.nameplate.rated_power_kw, error) &&
        fleet_job_run(&job, &fitter.fleet, error);
    fleet_clear(&fitter.fleet);
    return done;
}

const struct command command_fit = {
    .name = "fit",
    .usage = "FILE... --models DIR [FLAG]...",
    .summary = "Train a model for each turbine or station in CSV files of history",
    .flags = flags,
    .more_flags = history_flags,
    .shared = TABLE_FLAGS,
    .print_more_help = family_flags_print_help,
    .run = run,
};
