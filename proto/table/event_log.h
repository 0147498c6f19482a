/* Reads a turbine's event log from CSV. */
#pragma once

#include "base/buffer.h"
#include "models/training/history.h"
#include "proto/table/table_options.h"

struct log_entry {
    char asset[MAX_ASSET_BYTES + 1]; /* empty if the log does not say */
    /* An entry with no end lasts until its asset's next one starts, or for ever. */
    struct interval when;
    bool is_abnormal; /* a stop or a curtailment, rather than information */
};

/* Zeroed, it is empty and ready. */
struct event_log {
    size_t count;
    struct log_entry *entries;
    char columns[ERROR_MESSAGE_SIZE]; /* for the user: which were taken */
};

/*
 * Takes the time zone and the date order from `options`, and converts `text` to UTF-8. One bad line
 * fails it, as a lost stop would be learned as normal. Clear the log afterwards, even on failure.
 */
bool event_log_read(struct event_log *log, struct buffer *text, const struct table_options *options,
                    struct error *error);

void event_log_clear(struct event_log *log);
