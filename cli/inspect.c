#include <stdio.h>

#include "base/log.h"
#include "cli/inspection.h"
#include "cli/results.h"
#include "cli/table_file.h"
#include "proto/table/event_log.h"

static const struct flag flags[] = {
    {"json", NULL, "print a line of JSON for each file"},
    {0},
};

static void count_batch(struct inspection *inspection, const struct readings *readings)
{
    skips_add_batch(&inspection->skips, readings);
    for (uint32_t left = inspection->table->numbers; left; left &= left - 1) {
        enum field field = (enum field)__builtin_ctz(left);
        struct field_count *count = &inspection->field[field];
        for (size_t row = 0; row < readings->count; row++) {
            if (readings->rejected[row] || !readings_sent(readings, row, field))
                continue;
            double value = readings->value[field][row];
            if (!readings_has(readings, row, field)) {
                count->impossible++;
                continue;
            }
            count->least = count->values ? MIN(count->least, value) : value;
            count->most = count->values++ ? MAX(count->most, value) : value;
        }
    }
}

static bool inspect_table(struct table *table, const char *name, bool as_json, struct error *error)
{
    struct inspection inspection = {name, table};
    struct readings readings;
    for (struct cursor rows = sheet_rewind(&table->sheet); sheet_refill(&table->sheet, &rows);) {
        table_read(table, &rows, &readings);
        count_batch(&inspection, &readings);
    }
    if (!sheet_check(&table->sheet, error))
        return false;
    (as_json ? inspection_print_json : inspection_print)(&inspection);
    return !table->row_count || inspection.skips.total < table->row_count ||
           error_fail(error, ERROR_FAILED, "no row could be read");
}

static bool inspect_log(struct source *source, const char *name,
                        const struct table_options *options, bool as_json, struct error *error)
{
    struct event_log log = {0};
    bool sound = event_log_read(&log, source, options, error);
    size_t abnormal = 0;
    for (size_t i = 0; i < log.count; i++)
        abnormal += log.entries[i].is_abnormal;
    if (sound && as_json)
        results_write_json(stdout, json_pack("{ss ss sI sI ss}", "file", name, "kind", "events",
                                             "entries", (json_int_t)log.count, "abnormal",
                                             (json_int_t)abnormal, "took", log.columns));
    else if (sound)
        printf("%s: an event log; took %s\n\n  entries: %zu, of which abnormal: %zu\n", name,
               log.columns, log.count, abnormal);
    event_log_clear(&log);
    return sound;
}

static bool inspect_file(const char *path, const struct table_options *options, bool as_json,
                         struct error *error)
{
    char name[ERROR_MESSAGE_SIZE];
    text_format(name, sizeof name, "%s", table_file_name(path));
    struct source *source = source_open(path, error);
    struct table *table = source ? table_file_take(source, path, options, error) : NULL;
    bool sound = table ? inspect_table(table, name, as_json, error)
                       : source && event_log_suits(source) &&
                             inspect_log(source, name, options, as_json, error);
    if (table)
        table_close(table);
    else
        source_close(source);
    if (!sound)
        error_prefix(error, "%s: ", name);
    return sound;
}

/* A file that cannot be read does not stop the others. */
static bool run(const struct arguments *arguments, struct error *error)
{
    struct table_options options;
    if (!table_file_options(arguments, &options, error))
        return false;
    bool as_json = arguments_get(arguments, "json"), is_sound = true;
    for (size_t i = 0; i < arguments->file_count; i++) {
        struct error failure;
        if (i && !as_json)
            putchar('\n');
        if (inspect_file(arguments->files[i], &options, as_json, &failure))
            continue;
        if (!is_sound)
            log_line("%s", error->message);
        *error = failure;
        is_sound = false;
    }
    return is_sound;
}

const struct command command_inspect = {
    .name = "inspect",
    .usage = "FILE... [FLAG]...",
    .summary = "Show how files are read: columns, units, times, and the rows skipped",
    .flags = flags,
    .shared = TABLE_FLAGS,
    .run = run,
};
