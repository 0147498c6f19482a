#include "base/log.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/buffer.h"

enum {
    LINE_SIZE = 2048
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool has_status, is_json;

void log_use_json(void)
{
    is_json = true;
}

static void wipe_status(void)
{
    if (has_status)
        (void)fputs("\r\033[K", stderr);
    has_status = false;
}

/* As a JSON string, which also keeps a plain line's value from passing for another field. */
static void append_quoted(struct buffer *out, const char *text)
{
    char printable[LINE_SIZE];
    text_format(printable, sizeof printable, "%s", text);
    buffer_append_text(out, "\"");
    for (const char *at = printable; *at; at++) {
        if (*at == '"' || *at == '\\')
            buffer_append_text(out, "\\");
        buffer_append(out, at, 1);
    }
    buffer_append_text(out, "\"");
}

static void open_object(struct buffer *out, const char *level)
{
    struct timespec now;
    struct tm date;
    char day[32], start[96];
    clock_gettime(CLOCK_REALTIME, &now);
    (void)strftime(day, sizeof day, "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &date));
    text_format(start, sizeof start, "{\"time\":\"%s.%03ldZ\",\"level\":\"%s\",\"message\":", day,
                now.tv_nsec / 1000000, level);
    buffer_append_text(out, start);
}

static void emit(const char *level, const char *message, const struct log_field *field)
{
    struct buffer line = {0};
    if (is_json) {
        open_object(&line, level);
        append_quoted(&line, message);
    } else {
        buffer_append_text(&line, strcmp(level, "warning") ? "solvane: " : "solvane: warning: ");
        buffer_append_text(&line, message);
    }
    for (; field && field->name; field++) {
        if (!field->value)
            continue;
        buffer_append_text(&line, is_json ? ",\"" : " ");
        buffer_append_text(&line, field->name);
        buffer_append_text(&line, is_json ? "\":" : "=");
        (field->is_number ? buffer_append_text : append_quoted)(&line, field->value);
    }
    buffer_append_text(&line, is_json ? "}\n" : "\n");
    pthread_mutex_lock(&lock);
    wipe_status();
    (void)fwrite(line.data, 1, line.length, stderr);
    pthread_mutex_unlock(&lock);
    buffer_free(&line);
}

#define EMIT_FORMATTED(level, format)                                                              \
    char message[LINE_SIZE];                                                                       \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    text_vformat(message, sizeof message, format, arguments);                                      \
    va_end(arguments);                                                                             \
    emit(level, message, NULL)

void log_line(const char *format, ...)
{
    EMIT_FORMATTED("info", format);
}

void log_warning(const char *format, ...)
{
    EMIT_FORMATTED("warning", format);
}

void log_error(const char *format, ...)
{
    EMIT_FORMATTED("error", format);
}

void log_event(const char *word, const struct log_field *fields)
{
    emit("info", word, fields);
}

void log_status(const char *text)
{
    if (!isatty(STDERR_FILENO))
        return;
    pthread_mutex_lock(&lock);
    wipe_status();
    if (text)
        (void)fprintf(stderr, "solvane: %s", text);
    has_status = text != NULL;
    pthread_mutex_unlock(&lock);
}
