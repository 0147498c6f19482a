#include "cli/table_file.h"

#include <string.h>
#include <sys/stat.h>

#include "base/log.h"
#include "proto/table/table_report.h"

static const size_t MAX_ROW_BYTES = (size_t)64 * 1024;

bool table_file_options(const struct arguments *arguments, struct table_options *options,
                        struct error *error)
{
    table_options_start(options);
    for (size_t i = 0; i < arguments->flag_count; i++) {
        const char *name = arguments->flags[i].name;
        if (table_option_find(name) &&
            !table_options_set(options, name, arguments->flags[i].value, error))
            return false;
    }
    return true;
}

const char *table_file_name(const char *path)
{
    return strcmp(path, "-") ? path : "standard input";
}

struct table *table_file_take(struct source *source, const char *path,
                              const struct table_options *options, struct error *error)
{
    struct table_options own = *options;
    if (strcmp(path, "-") != 0)
        table_options_name_after_file(&own, path);
    return table_open(source, &own, MAX_ROW_BYTES, error);
}

struct table *table_file_open(const char *path, const struct table_options *options,
                              struct error *error)
{
    const char *name = table_file_name(path);
    struct source *source = source_open(path, error);
    struct table *table = source ? table_file_take(source, path, options, error) : NULL;
    if (!table) {
        source_close(source);
        error_prefix(error, "%s: ", name);
        return NULL;
    }
    char taken[TABLE_REPORT_SIZE];
    table_report_columns(table, taken);
    table_report_settings(table, taken);
    table_report_form(&table->sheet, taken, sizeof taken);
    log_line("%s: took %s", name, taken);
    struct span notes = buffer_span(&table->notes);
    while (notes.length) {
        struct span note = span_take_line(&notes);
        log_line("%s: %.*s", name, (int)note.length, note.data);
    }
    return table;
}

static bool is_same_file(const char *path, const struct stat *other)
{
    struct stat own;
    return stat(path, &own) == 0 && own.st_dev == other->st_dev && own.st_ino == other->st_ino;
}

bool table_file_check_output(const struct arguments *arguments, const char *flag,
                             struct error *error)
{
    const char *path = arguments_get(arguments, flag);
    struct stat output;
    if (!path || stat(path, &output) != 0 || !S_ISREG(output.st_mode))
        return true;
    bool is_input = false;
    for (size_t i = 0; i < arguments->file_count; i++)
        is_input |= is_same_file(arguments->files[i], &output);
    for (size_t i = 0; i < arguments->flag_count; i++)
        is_input |= strcmp(arguments->flags[i].name, "events") == 0 &&
                    is_same_file(arguments->flags[i].value, &output);
    return !is_input ||
           error_fail(error, ERROR_USAGE, "--%s would overwrite %s, which is an input", flag, path);
}
