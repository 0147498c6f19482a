/* Settings from a file and from the environment. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "config/settings.h"

enum {
    MAX_FILE_BYTES = 64 * 1024
};

struct file_reading {
    struct settings *settings;
    struct error *error;
    bool failed;
};

static char *unquote(const char *text)
{
    size_t length = strlen(text);
    bool is_quoted = length >= 2 && strchr("\"'", text[0]) && text[length - 1] == text[0];
    char *copy = memory_copy_text(text + is_quoted);
    copy[is_quoted ? length - 2 : length] = '\0';
    return copy;
}

static int take_pair(void *context, const char *section, const char *key, const char *text)
{
    struct file_reading *reading = context;
    if (reading->failed)
        return 0;
    if (*section)
        error_set(reading->error, ERROR_USAGE, "the file has no sections; remove [%s]", section);
    char *value = unquote(text);
    reading->failed = *section || !settings_set(reading->settings, key, value, reading->error);
    free(value);
    return !reading->failed;
}

static bool parse_file(struct settings *settings, struct buffer *text, struct error *error)
{
    if (memchr(text->data, '\0', text->length))
        return error_fail(error, ERROR_USAGE, "it is not UTF-8 text; save it as UTF-8");
    buffer_append(text, "", 1);
    /* By default inih splits a line at 200 bytes, and joins an indented one to the one before. */
    ini_max_line = MAX_FILE_BYTES + 3;
    ini_allow_multiline = false;
    ini_stop_on_first_error = true;
    static char comment_marks[] = "#;";
    ini_inline_comment_prefixes = comment_marks;
    struct file_reading reading = {settings, error, false};
    int bad_line = ini_parse_string(text->data, take_pair, &reading);
    if (bad_line && !reading.failed)
        error_set(error, ERROR_USAGE, "expected KEY = VALUE");
    if (bad_line)
        error_prefix(error, "line %d: ", bad_line);
    return !bad_line;
}

bool settings_read_file(struct settings *settings, const char *path, struct error *error)
{
    struct buffer text = {0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return error_fail(error, ERROR_FAILED, "cannot open %s: %s", path, strerror(errno));
    bool sound =
        buffer_read(&text, descriptor, MAX_FILE_BYTES, error) && parse_file(settings, &text, error);
    if (!sound)
        error_prefix(error, "%s: ", path);
    settings_end_source(settings);
    close(descriptor);
    buffer_free(&text);
    return sound;
}

bool settings_read_environment(struct settings *settings, struct error *error)
{
    for (const struct setting *setting = setting_rows; setting->key; setting++) {
        char name[64];
        text_format(name, sizeof name, "SOLVANE_%s", setting->key);
        for (char *at = name; *at; at++)
            *at = (char)toupper(*at);
        const char *text = getenv(name);
        if (text && *text && !settings_set(settings, setting->key, text, error)) {
            error_prefix(error, "%s: ", name);
            return false;
        }
    }
    settings_end_source(settings);
    return true;
}
