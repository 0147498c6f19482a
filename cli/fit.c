#include <glib.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/fit_flags.h"
#include "cli/fit_report.h"
#include "cli/fleet.h"
#include "proto/model/model_dir.h"

static const struct flag flags[] = {
    {"models", "DIR", "the folder to write each model's next version in"},
    {"family", "NAME", "the kind of regression (default auto)"},
    {"set", "KEY=VALUE", "an option of that family; may be repeated"},
    {"inputs", "A,B",
     "what to predict from (default: wind_speed or clearness_index; more for auto)"},
    {"no-clean", NULL, "learn from every complete row, faults and all"},
    {"seed", "N", "for the families that start at random (default 1)"},
    {"rated-power", "KW", "the turbine's rating (default: estimated)"},
    {"cut-in", "M/S", "the wind in which it starts (default: estimated)"},
    {"cut-out", "M/S", "the wind in which it shuts down (default: unknown unless seen)"},
    {"json", NULL, "print a line of JSON for each asset"},
    {0},
};

static void warn_if_pinned(const char *directory, const struct model *model)
{
    char *pin = g_build_filename(directory, model->name, PIN_FILE, NULL);
    if (access(pin, F_OK) == 0)
        log_line("%s: version %u will not serve while %s pins another", model->assets[0],
                 model->version, pin);
    g_free(pin);
}

static bool fit_asset(const struct history *history, const struct fit_request *request,
                      const struct arguments *arguments, struct error *error)
{
    const char *directory = arguments_get(arguments, "models");
    size_t counts[LABEL_COUNT];
    struct model *model = fit_model(history, request, counts, error);
    char *path = model ? model_dir_save(directory, model, error) : NULL;
    bool saved = path != NULL;
    if (saved) {
        fit_report(model, counts, path, arguments_get(arguments, "json"));
        warn_if_pinned(directory, model);
    } else {
        error_prefix(error, "%s: ", history->asset);
    }
    free(path);
    model_unref(model);
    return saved;
}

/* One bad asset does not keep the others from their models. */
static bool fit_fleet(const struct fleet *fleet, const struct fit_request *request,
                      const struct arguments *arguments, struct error *error)
{
    size_t failures = 0;
    for (size_t i = 0; i < fleet->count; i++) {
        if (fit_asset(fleet->histories[i], request, arguments, error))
            continue;
        if (fleet->count == 1)
            return false;
        log_line("%s", error->message);
        failures++;
    }
    return !failures || error_fail(error, ERROR_FAILED, "%zu of %zu assets got no model", failures,
                                   fleet->count);
}

static bool run(const struct arguments *arguments, struct error *error)
{
    const char *directory = arguments_get(arguments, "models");
    if (!directory || !*directory)
        return error_fail(error, ERROR_USAGE, "say where to write the models with --models DIR");
    struct fit_request request;
    struct fleet fleet = {0};
    bool done = fit_flags_read(arguments, &request, error) &&
                fleet_read(&fleet, arguments, request.nameplate.rated_power_kw, error) &&
                fit_fleet(&fleet, &request, arguments, error);
    fleet_clear(&fleet);
    return done;
}

const struct command command_fit = {
    .name = "fit",
    .usage = "FILE... --models DIR [FLAG]...",
    .summary = "Train a model for each turbine or station in CSV files of history",
    .flags = flags,
    .shared = TABLE_FLAGS,
    .print_more_help = fit_flags_print_help,
    .run = run,
};
