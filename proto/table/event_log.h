/* Reads a turbine's event log from CSV. */
#pragma once

#include "base/buffer.h"
#include "models/logbook.h"
#include "proto/table/table_options.h"

/* Zeroed, it is empty and ready. */
struct event_log {
    size_t count;
    struct log_entry *entries;
    char columns[ERROR_MESSAGE_SIZE]; /* for the user: which were taken */
};

/* Given an entry's times and texts, settles the rest. One with no code takes its name as that. */
void event_log_complete(struct log_entry *entry);

/*
 * Adds to the log. Takes the time zone and the date order from `options`, and converts `text` to
 * UTF-8. One bad line fails it, as a lost stop would be learned as normal. Clear the log
 * afterwards, even on failure.
 */
bool event_log_read(struct event_log *log, struct buffer *text, const struct table_options *options,
                    struct error *error);

void event_log_clear(struct event_log *log);
