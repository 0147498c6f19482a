/* Notes for people, or for a log collector, on standard error. Any thread. */
#pragma once

#include <stdbool.h>

/* From now on each line is a JSON object. Call it before there are other threads. */
void log_use_json(void);

/* Users' text in the line is made printable. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

struct log_field {
    const char *name;  /* NULL ends a list */
    const char *value; /* NULL leaves the field out */
    bool is_number;
};

/* A line that programs read: a fixed word, and then its facts by name. */
void log_event(const char *word, const struct log_field *fields);

/* Shows a line on a terminal until the next call here or to log_line(). NULL just wipes it. */
void log_status(const char *text);
