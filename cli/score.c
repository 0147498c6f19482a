#include <errno.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/fleet_events.h"
#include "cli/history_flags.h"
#include "cli/models_folder.h"
#include "cli/replay.h"
#include "cli/table_file.h"
#include "models/solar/screen.h"
#include "models/training/average.h"

static const struct flag flags[] = {
    {"models", "DIR", "the folder of models (default: the stock models alone)"},
    {"model", "NAME[@VERSION]", "use this model for every row, rather than each asset's own"},
    {"average", "SECONDS",
     "give a verdict for each period of this length, such as 86400, not each row"},
    {"events", "FILE", "a log of events, to name in the verdicts and alarms; may be repeated"},
    {"alarms", "OUT", "write the alarms to this file, as NDJSON"},
    {"json", NULL, "print NDJSON rather than CSV"},
    {0},
};

struct job {
    const struct arguments *arguments;
    struct table_options options;
    const struct model *chosen; /* by --model, or NULL */
    struct scorer scorer;
};

static bool score_files(struct job *job, struct error *error)
{
    struct feed feed;
    bool sound = feed_open(&feed, job->arguments, &job->options, error) &&
                 replay(&job->scorer, &feed, error);
    feed_close(&feed);
    return sound;
}

/* A station's days are solar ones, by its rows' position or else its model's. */
static bool average(const struct job *job, const struct history *history, double period,
                    struct history *averaged, struct error *error)
{
    const struct model *model =
        job->chosen ? job->chosen : catalog_for_asset(job->scorer.catalog, span_of(history->asset));
    struct site site = history_site(history);
    if (model && (model->kind == KIND_WIND || isnan(site.latitude + site.longitude)))
        site = model->site;
    bool *is_faulty = NULL;
    size_t faulty = 0;
    if (model && !isnan(site.latitude + site.longitude) && period > SKY_LONGEST_HOURLY &&
        period > history_period(history, 0))
        is_faulty = screen_find_faults(history, site, &model->ring, SCREEN_FULLY);
    for (size_t row = 0; is_faulty && row < history->count; row++)
        faulty += is_faulty[row];
    if (faulty)
        log_line("%s: rows left out of the means for a sensor or tracker fault: %zu; score them "
                 "without --average to see which",
                 history->asset, faulty);
    bool sound = average_history(history, period, site, is_faulty, averaged, error);
    free(is_faulty);
    return sound;
}

static bool score_averages(struct job *job, double period, struct error *error)
{
    struct fleet fleet;
    struct readings readings;
    bool sound = fleet_read(&fleet, job->arguments, NAN, error);
    for (size_t asset = 0; sound && asset < fleet.count; asset++) {
        const struct history *history = fleet.histories[asset];
        struct history averaged;
        sound = average(job, history, period, &averaged, error);
        for (size_t first = 0; sound && first < averaged.count; first += BATCH_ROWS) {
            history_fill_batch(&averaged, first, &readings);
            readings.power_in_percent = fleet.has_percent;
            for (size_t row = 0; job->chosen && row < readings.count; row++)
                readings_set_text(&readings, row, FIELD_MODEL, span_of(job->options.model));
            scorer_judge(&job->scorer, &readings);
            sound = scorer_flush(&job->scorer, error);
        }
        if (sound)
            scorer_report(&job->scorer, history->asset);
        history_clear(&averaged);
    }
    fleet_clear(&fleet);
    return sound;
}

static bool score(struct job *job, const struct catalog *catalog, const struct event_log *log,
                  double period, struct error *error)
{
    const char *path = arguments_get(job->arguments, "alarms");
    FILE *alarms = path ? fopen(path, "we") : NULL;
    if (path && !alarms)
        return error_fail(error, ERROR_FAILED, "cannot write %s: %s", path, strerror(errno));
    const char *model = job->options.model;
    job->chosen = *model ? catalog_resolve(catalog, span_of(model), error) : NULL;
    struct watcher *watcher = watcher_create(log, job->chosen, alarms);
    job->scorer = scorer_start(catalog, watcher, arguments_get(job->arguments, "json"));
    bool sound = period > 0 ? score_averages(job, period, error) : score_files(job, error);
    if (sound)
        watcher_doubt_log(watcher);
    if (sound && alarms)
        log_line("alarms written to %s: %zu", path, watcher_write_alarms(watcher, alarms));
    if (alarms && (ferror(alarms) | fclose(alarms)) && sound)
        sound = error_fail(error, ERROR_FAILED, "cannot write %s: %s", path, strerror(errno));
    scorer_clear(&job->scorer);
    watcher_destroy(watcher);
    return sound;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct job job = {arguments};
    double period;
    if (!table_file_options(arguments, &job.options, error) ||
        !history_flags_average(arguments, &period, error) ||
        !table_file_check_output(arguments, "alarms", error))
        return false;
    struct model_loader *loader = models_folder_load(arguments, error);
    if (!loader)
        return false;
    struct event_log log = {0};
    bool sound = events_read_all(&log, arguments, &job.options, error) &&
                 score(&job, model_loader_catalog(loader), &log, period, error);
    event_log_clear(&log);
    model_loader_destroy(loader);
    return sound;
}

const struct command command_score = {
    .name = "score",
    .usage = "FILE... [--models DIR] [FLAG]...",
    .summary = "Print a verdict for each row of CSV or JSON files, and find the alarms",
    .flags = flags,
    .shared = TABLE_FLAGS,
    .run = run,
};
