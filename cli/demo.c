#include <errno.h>
#include <ftw.h>
#include <glib.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/log.h"
#include "base/parallel.h"
#include "cli/command.h"
#include "cli/demo_feed.h"
#include "cli/settings_flags.h"
#include "daemon/daemon.h"
#include "models/training/fit.h"
#include "proto/model/model_dir.h"
#include "proto/model/stock.h"

static const struct flag flags[] = {
    {"listen", "HOST:PORT", "the address to serve on (default 127.0.0.1:8640)"},
    {"allow-anonymous", NULL, "serve off loopback even with no $SOLVANE_TOKEN"},
    {0},
};

struct training {
    double end;
    struct model *models[FARM_ASSETS];
    struct error errors[FARM_ASSETS];
};

static void train(void *context, size_t asset)
{
    struct training *training = context;
    struct history history = {0};
    farm_make_past(&history, asset, training->end);
    struct fit_request request = fit_request_initial();
    struct model *prior = stock_load(span_of(STOCK_GENERAL));
    request.prior = prior;
    struct model *model =
        fit_model(&history, &request, &(struct fit_notes){0}, &training->errors[asset]);
    model_unref(prior);
    history_clear(&history);
    if (model)
        model->training.simulated = true;
    training->models[asset] = model;
}

static void invite(const char *url)
{
    printf("\nA simulated farm is being served: turbines T01 to T06, and solar station S01.\n"
           "None of it is measured data. Watch it in a browser:\n\n"
           "  %s/\n\n"
           "Or in another terminal, try:\n\n"
           "  curl %s/api/v1/score -d '{\"asset\":\"T01\",\"wind_speed\":8,\"power\":950}'\n"
           "  curl %s/api/v1/score -d '{\"asset\":\"T01\",\"wind_speed\":11,\"power\":0}'\n"
           "  curl %s/api/v1/score -d "
           "'{\"asset\":\"S01\",\"time\":\"2024-06-01T12:00:00Z\",\"ghi\":640}'\n"
           "  curl %s/api/v1/alarms\n\n"
           "Press Ctrl-C to stop.\n",
           url, url, url, url, url);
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
    *settings->nats = '\0'; /* simulated readings must not reach a real cluster */
    (void)snprintf(settings->models, sizeof settings->models, "%s/models", folder);
    (void)snprintf(settings->state, sizeof settings->state, "%s/state", folder);
    bool done = true;
    for (size_t member = 0; done && member < FARM_ASSETS; member++) {
        char *path = model_dir_save(settings->models, models[member], error);
        done = path != NULL;
        free(path);
    }
    struct demo_feed feed;
    struct daemon_extras extras = {demo_feed_start(&feed, (double)time(NULL)), invite};
    done = done && daemon_run(settings, &extras, error);
    demo_feed_clear(&feed);
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    g_free(folder);
    return done;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct settings settings;
    if (!settings_flags_read(arguments, &settings, error))
        return false;
    bool done = true;
    log_line("training on a simulated farm's past");
    struct training training = {floor(demo_feed_first_time((double)time(NULL)) / 3600) * 3600};
    parallel_for(FARM_ASSETS, train, &training);
    for (size_t asset = 0; done && asset < FARM_ASSETS; asset++)
        if (!(done = training.models[asset]))
            *error = training.errors[asset];
    done = done && serve(training.models, &settings, error);
    for (size_t asset = 0; asset < FARM_ASSETS; asset++)
        model_unref(training.models[asset]);
    return done;
}

const struct command command_demo = {
    .name = "demo",
    .usage = "[--listen HOST:PORT]",
    .summary = "Train on a simulated farm, serve it, and feed it live",
    .flags = flags,
    .run = run,
};
