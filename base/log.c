#include "base/log.h"

#include <stdio.h>

#include "base/text.h"

static bool has_status; /* guarded by the lock of stderr */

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
    flockfile(stderr);
    wipe_status();
    (void)fprintf(stderr, "solvane: %s\n", line);
    funlockfile(stderr);
}

void log_status(const char *text)
{
    flockfile(stderr);
    wipe_status();
    if (text)
        (void)fprintf(stderr, "solvane: %s", text);
    has_status = text != NULL;
    funlockfile(stderr);
}
