#include "cli/fleet_files.h"

#include "base/log.h"
#include "cli/fleet_events.h"
#include "cli/meter.h"
#include "cli/table_file.h"

static bool read_file(struct fleet *fleet, const char *path, const struct table_options *options,
                      double rated_power_kw, struct progress *progress, struct error *error)
{
    struct table *table = table_file_open(path, options, error);
    if (!table)
        return false;
    struct skips skips = {0};
    bool sound = fleet_add_table(fleet, table, rated_power_kw, &skips, progress, error);
    if (sound)
        skips_log(&skips, table_file_name(path), table->row_count);
    else
        error_prefix(error, "%s: ", table_file_name(path));
    table_close(table);
    return sound;
}

bool fleet_read_with_log(struct fleet *fleet, struct event_log *kept,
                         const struct arguments *arguments, double rated_power_kw,
                         struct error *error)
{
    *fleet = (struct fleet){0};
    struct table_options options;
    struct meter *meter = meter_start("reading", arguments->file_count);
    bool sound = table_file_options(arguments, &options, error);
    /* A pipe has no name, and needs none unless a model is to be saved or found by it. */
    if (!arguments_get(arguments, "models"))
        g_strlcpy(options.fallback_asset, "stdin", sizeof options.fallback_asset);
    for (size_t i = 0; sound && i < arguments->file_count; i++)
        sound = read_file(fleet, arguments->files[i], &options, rated_power_kw,
                          meter_part(meter, i), error);
    sound = sound && fleet_finish(fleet, error);
    meter_stop(meter);
    for (size_t i = 0; sound && i < fleet->count; i++)
        if (fleet->repeats[i])
            log_line("%s: repeated rows dropped: %zu", fleet->histories[i]->asset,
                     fleet->repeats[i]);
    return sound && fleet_events_read(fleet, kept, arguments, &options, error);
}

bool fleet_read(struct fleet *fleet, const struct arguments *arguments, double rated_power_kw,
                struct error *error)
{
    return fleet_read_with_log(fleet, NULL, arguments, rated_power_kw, error);
}
