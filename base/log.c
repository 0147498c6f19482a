#include "base/log.h"

#include <pthread.h>
#include <stdio.h>

#include "base/text.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool has_status;

static void wipe_status(void)
{
    if (has_status)
        (void)fputs("\r\033[K", stderr);
    has_status = false;
}

void log_line(const char *format, ...)
{
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(line, sizeof line, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&lock);
    wipe_status();
    (void)fprintf(stderr, "solvane: %s\n", line);
    pthread_mutex_unlock(&lock);
}

void log_status(const char *text)
{
    pthread_mutex_lock(&lock);
    wipe_status();
    if (text)
        (void)fprintf(stderr, "solvane: %s", text);
    has_status = text != NULL;
    pthread_mutex_unlock(&lock);
}
