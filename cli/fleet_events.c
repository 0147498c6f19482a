#include "cli/fleet_events.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "cli/table_file.h"

static bool overlaps(const struct history *history, struct interval when)
{
    size_t timed = history_row_after(history, INFINITY);
    const double *times = history->column[FIELD_TIME];
    return timed && when.end >= times[0] && when.start <= times[timed - 1];
}

static void add_entries(struct history *history, const struct event_log *log, const char *path)
{
    size_t count = history->event_count;
    struct interval *events = memory_array(count + log->count, sizeof *events);
    for (size_t i = 0; i < count; i++)
        events[i] = history->events[i];
    bool is_relevant = false;
    for (const struct log_entry *entry = log->entries; entry < log->entries + log->count; entry++) {
        if (!entry->is_abnormal || (*entry->asset && strcmp(entry->asset, history->asset) != 0))
            continue;
        events[count++] = entry->when;
        is_relevant = is_relevant || overlaps(history, entry->when);
    }
    history_set_events(history, events, count);
    if (!is_relevant)
        log_line("%s: no stop or curtailment in %s is for this asset and these dates",
                 history->asset, path);
}

static bool read_file(struct event_log *log, const char *path, const struct table_options *options,
                      struct error *error)
{
    struct source *source = source_open(path, error);
    bool sound = source && event_log_read(log, source, options, error);
    source_close(source);
    if (!sound)
        error_prefix(error, "%s: ", table_file_name(path));
    return sound;
}

bool events_read_all(struct event_log *log, const struct arguments *arguments,
                     const struct table_options *options, struct error *error)
{
    for (size_t i = 0; i < arguments->flag_count; i++) {
        const char *path = arguments->flags[i].value;
        if (strcmp(arguments->flags[i].name, "events") != 0)
            continue;
        size_t before = log->count;
        if (!read_file(log, path, options, error))
            return false;
        log_line("%s: took %s; entries: %zu", table_file_name(path), log->columns,
                 log->count - before);
    }
    return true;
}

static bool read_log(struct fleet *fleet, struct event_log *kept, const char *path,
                     const struct table_options *options, struct error *error)
{
    struct event_log log = {0};
    bool sound = read_file(&log, path, options, error);
    path = table_file_name(path);
    size_t abnormal = 0, nameless = 0;
    for (size_t i = 0; sound && i < log.count; i++) {
        abnormal += log.entries[i].is_abnormal;
        nameless += log.entries[i].is_abnormal && !*log.entries[i].asset;
    }
    if (sound)
        log_line("%s: took %s; entries: %zu, of which abnormal: %zu", path, log.columns, log.count,
                 abnormal);
    if (nameless && fleet->count > 1)
        log_line("%s: entries that name no asset, and so apply to all: %zu", path, nameless);
    for (size_t i = 0; sound && i < fleet->count; i++) {
        struct history *history = fleet->histories[i];
        sound = history->column[FIELD_TIME] ||
                error_fail(error, ERROR_FAILED, "%s: --events needs rows with a time column",
                           history->asset);
        if (sound)
            add_entries(history, &log, path);
    }
    for (size_t i = 0; kept && sound && i < log.count; i++) {
        kept->entries = memory_grow(kept->entries, kept->count, sizeof *kept->entries);
        kept->entries[kept->count++] = log.entries[i];
    }
    event_log_clear(&log);
    return sound;
}

bool fleet_events_read(struct fleet *fleet, struct event_log *kept,
                       const struct arguments *arguments, const struct table_options *options,
                       struct error *error)
{
    for (size_t i = 0; i < arguments->flag_count; i++)
        if (strcmp(arguments->flags[i].name, "events") == 0 &&
            !read_log(fleet, kept, arguments->flags[i].value, options, error))
            return false;
    return true;
}
