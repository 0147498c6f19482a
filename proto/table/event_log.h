/* Reads a turbine's event log from CSV or JSON. */
#pragma once

#include "models/logbook.h"
#include "proto/table/table_options.h"
#include "proto/text/source.h"

/* Zeroed, it is empty and ready. */
struct event_log {
    size_t count;
    struct log_entry *entries;
    char columns[ERROR_MESSAGE_SIZE]; /* for the user: which were taken */
};

/* Given an entry's times and texts, settles the rest. One with no code takes its name as that. */
void event_log_complete(struct log_entry *entry);

/*
 * Adds to the log. Takes the time zone and the date order from `options`, whose asset replaces one
 * named in the first lines. One bad line fails it, as a lost stop would be learned as normal. Clear
 * the log afterwards, even on failure.
 */
bool event_log_read(struct event_log *log, struct source *source,
                    const struct table_options *options, struct error *error);

/* Whether it has the header of a log, and not that of a table of readings. */
bool event_log_suits(struct source *source);

/* Fills and seals an empty logbook with the entries that apply to an asset. */
void event_log_fill_logbook(const struct event_log *log, const char *asset,
                            struct logbook *logbook);

void event_log_clear(struct event_log *log);
