#include "cli/table_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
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

static bool read_whole(struct buffer *text, const char *path, struct error *error)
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
    if (!read_whole(&body->text, path, error) || !body_open(body, &own, error)) {
        error_prefix(error, "%s: ", table_file_name(path));
        return false;
    }
    char columns[1536];
    table_describe(body->table, columns, sizeof columns);
    log_line("%s: took %s", table_file_name(path), columns);
    return true;
}
