#include "base/log.h"

#include <stdio.h>

#include "base/text.h"

void log_line(const char *format, ...)
{
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(line, sizeof line, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "solvane: %s\n", line);
}
