#include <errno.h>
#include <glib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/clean_write.h"
#include "cli/envelope_write.h"
#include "cli/fleet_job.h"
#include "cli/history_flags.h"
#include "cli/results.h"
#include "cli/table_file.h"
#include "models/training/labels.h"

static const struct flag flags[] = {
    {"envelope", "OUT", "write the envelope of the normal rows there, as CSV, or JSON if *.json"},
    {"json", NULL, "print NDJSON rather than CSV"},
    {0},
};

struct cleaner {
    struct fit_request request;
    struct fleet fleet;
    enum row_label **labels; /* by asset; NULL where cleaning failed */
};

static bool clean_asset(void *context, size_t asset, void *notes, struct progress *progress,
                        struct error *error)
{
    (void)progress;
    const struct cleaner *cleaner = context;
    const struct history *history = cleaner->fleet.histories[asset];
    bool is_partial;
    cleaner->labels[asset] = labels_find(history, &cleaner->request, notes, &is_partial, error);
    if (is_partial)
        log_line("%s: only the event log was applied, as %s", history->asset, error->message);
    return cleaner->labels[asset] != NULL;
}

static void report(void *context, size_t asset, void *result)
{
    const struct cleaner *cleaner = context;
    const struct fit_notes *notes = result;
    results_log_labels(cleaner->fleet.histories[asset]->asset, notes->counts);
    results_log_doubts(cleaner->fleet.histories[asset]->asset, notes);
}

static bool write_envelopes(const struct cleaner *cleaner, const char *path, struct error *error)
{
    FILE *out = fopen(path, "we");
    if (!out)
        return error_fail(error, ERROR_FAILED, "cannot write %s: %s", path, strerror(errno));
    bool as_json = g_str_has_suffix(path, "json");
    if (!as_json)
        envelope_write_csv_header(out);
    for (size_t asset = 0; asset < cleaner->fleet.count; asset++)
        if (labels_is_station(cleaner->fleet.histories[asset]))
            log_line("%s: a solar station has no envelope", cleaner->fleet.histories[asset]->asset);
        else if (cleaner->labels[asset])
            envelope_write(out, as_json, cleaner->fleet.histories[asset], cleaner->labels[asset]);
    bool is_whole = !ferror(out);
    return (fclose(out) == 0 && is_whole) ||
           error_fail(error, ERROR_FAILED, "cannot write %s: %s", path, strerror(errno));
}

static bool clean_fleet(struct cleaner *cleaner, const struct arguments *arguments,
                        struct error *error)
{
    const struct fleet *fleet = &cleaner->fleet;
    cleaner->labels = memory_array(fleet->count, sizeof *cleaner->labels);
    struct fleet_job job = {"cleaning", cleaner, sizeof(struct fit_notes), clean_asset, report};
    bool done = fleet_job_run(&job, fleet, error), any = false;
    for (size_t asset = 0; asset < fleet->count; asset++)
        any |= cleaner->labels[asset] != NULL;
    const char *envelope = arguments_get(arguments, "envelope");
    if (any && envelope)
        done &= write_envelopes(cleaner, envelope, error);
    if (any)
        clean_write(fleet, cleaner->labels, arguments_get(arguments, "json"));
    for (size_t asset = 0; asset < fleet->count; asset++)
        free(cleaner->labels[asset]);
    free(cleaner->labels);
    return done;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct cleaner cleaner = {0};
    bool done =
        history_flags_read(arguments, &cleaner.request, error) &&
        table_file_check_output(arguments, "envelope", error) &&
        fleet_read(&cleaner.fleet, arguments, cleaner.request.nameplate.rated_power_kw, error) &&
        clean_fleet(&cleaner, arguments, error);
    fleet_clear(&cleaner.fleet);
    return done;
}

const struct command command_clean = {
    .name = "clean",
    .usage = "FILE... [--events FILE] [--envelope OUT] [FLAG]...",
    .summary = "Label each row of a history as normal, or say why it is not",
    .flags = flags,
    .more_flags = {history_flags, station_flags},
    .shared = TABLE_FLAGS,
    .run = run,
};
