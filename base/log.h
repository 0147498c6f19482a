/* Notes for people, on standard error. Any thread. */
#pragma once

/* Users' text in the line is made printable. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Shows a line on a terminal until the next call here or to log_line(). NULL just wipes it. */
void log_status(const char *text);
