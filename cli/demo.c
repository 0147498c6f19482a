#include <errno.h>
#include <ftw.h>
#include <glib.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/command.h"
#include "daemon/daemon.h"
#include "models/simulation/plant.h"
#include "models/training/fit.h"
#include "proto/model/model_dir.h"
#include "proto/model/stock.h"

enum {
    TURBINE_DAYS = 90,
    STATION_DAYS = 365
};

static const struct site FARM = {.latitude = 40, .longitude = -4};

static const struct {
    const char *asset;
    double rated_power_kw; /* 0 for the solar station */
} plant[] = {{"T01", 2000}, {"T02", 2000}, {"T03", 3600}, {"T04", 3600}, {"S01", 0}};

static const struct flag flags[] = {
    {"listen", "HOST:PORT", "the address to serve on (default 127.0.0.1:8640)"},
    {0},
};

static struct model *train(size_t member, struct error *error)
{
    const time_t now = time(NULL), last_hour = now - now % 3600;
    struct history history = {0};
    text_format(history.asset, sizeof history.asset, "%s", plant[member].asset);
    if (plant[member].rated_power_kw > 0)
        simulation_turbine(&history, plant[member].rated_power_kw, (double)last_hour, TURBINE_DAYS,
                           member);
    else
        simulation_station(&history, FARM, (double)last_hour, STATION_DAYS, member);
    log_line("training %s on %zu simulated rows", history.asset, history.count);

    struct fit_request request = fit_request_initial();
    struct model *prior = stock_load(span_of(STOCK_GENERAL));
    request.prior = prior;
    struct model *model = fit_model(&history, &request, &(struct fit_notes){0}, error);
    model_unref(prior);
    history_clear(&history);
    if (model)
        model->training.simulated = true;
    return model;
}

static void invite(const char *url)
{
    printf("\nA simulated farm is being served: turbines T01 to T04, and solar station S01.\n"
           "None of it is measured data. In another terminal, try:\n\n"
           "  curl %s/api/v1/score -d '{\"asset\":\"T01\",\"wind_speed\":8,\"power\":950}'\n"
           "  curl %s/api/v1/score -d '{\"asset\":\"T01\",\"wind_speed\":11,\"power\":0}'\n"
           "  curl %s/api/v1/score -d "
           "'{\"asset\":\"S01\",\"time\":\"2024-06-01T12:00:00Z\",\"ghi\":640}'\n"
           "  curl %s/api/v1/models\n\n"
           "Press Ctrl-C to stop.\n",
           url, url, url, url);
    (void)fflush(stdout);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status;
    (void)type;
    (void)place;
    return remove(path);
}

/* The models and the state live in a temporary folder while the daemon runs. */
static bool serve(struct model *const *models, struct settings *settings, struct error *error)
{
    char *folder = g_build_filename(g_get_tmp_dir(), "solvane-demo-XXXXXX", NULL);
    if (!mkdtemp(folder)) {
        g_free(folder);
        return error_fail(error, ERROR_FAILED, "cannot make a folder for the models in %s: %s",
                          g_get_tmp_dir(), strerror(errno));
    }
    (void)snprintf(settings->models, sizeof settings->models, "%s/models", folder);
    (void)snprintf(settings->state, sizeof settings->state, "%s/state", folder);
    bool done = true;
    for (size_t member = 0; done && member < COUNT_OF(plant); member++) {
        char *path = model_dir_save(settings->models, models[member], error);
        done = path != NULL;
        free(path);
    }
    done = done && daemon_run(settings, invite, error);
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    g_free(folder);
    return done;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct settings settings;
    settings_start(&settings);
    const char *listen = arguments_get(arguments, "listen");
    bool done = settings_read_environment(&settings, error) &&
                (!listen || settings_set(&settings, "listen", listen, error));
    struct model *models[COUNT_OF(plant)] = {0};
    for (size_t member = 0; done && member < COUNT_OF(plant); member++) {
        models[member] = train(member, error);
        done = models[member] != NULL;
    }
    done = done && serve(models, &settings, error);
    for (size_t member = 0; member < COUNT_OF(plant); member++)
        model_unref(models[member]);
    return done;
}

const struct command command_demo = {
    .name = "demo",
    .usage = "[--listen HOST:PORT]",
    .summary = "Train on a simulated farm and serve it",
    .flags = flags,
    .run = run,
};
