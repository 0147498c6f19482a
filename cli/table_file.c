#include "cli/table_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"

/* A file is read whole. */
static const size_t MAX_FILE_BYTES = (size_t)2 * 1024 * 1024 * 1024;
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

static void name_asset_after_file(const char *path, struct table_options *options)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path,
               *dot = strrchr(name, '.');
    int length = (int)(dot && dot != name ? (size_t)(dot - name) : strlen(name));
    if (strcmp(path, "-") != 0)
        text_format(options->fallback_asset, sizeof options->fallback_asset, "%.*s", length, name);
}

bool table_file_read(struct buffer *text, const char *path, struct error *error)
{
    bool is_input = strcmp(path, "-") == 0;
    int descriptor = is_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return error_fail(error, ERROR_FAILED, "cannot open it: %s", strerror(errno));
    bool whole = buffer_read(text, descriptor, MAX_FILE_BYTES, error);
    if (!is_input)
        close(descriptor);
    return whole;
}

bool table_file_open(struct body *body, const char *path, const struct table_options *options,
                     struct error *error)
{
    struct table_options own = *options;
    name_asset_after_file(path, &own);
    *body = (struct body){.form = BODY_CSV, .limits.reading_bytes = MAX_ROW_BYTES};
    if (!table_file_read(&body->text, path, error) || !body_open(body, &own, error)) {
        error_prefix(error, "%s: ", table_file_name(path));
        return false;
    }
    char columns[1536];
    table_describe(body->table, columns, sizeof columns);
    log_line("%s: took %s", table_file_name(path), columns);
    return true;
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
