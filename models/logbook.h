/* A plant's log of events, and which of them cover a stretch of time. */
#pragma once

#include "models/training/history.h"

enum {
    MAX_CODE_BYTES = 64,
    MAX_ENTRY_TEXT_BYTES = 200
};

struct log_entry {
    char asset[MAX_ASSET_BYTES + 1]; /* empty if the log does not say */
    /* An entry with no end lasts until its asset's next one starts, or for ever. */
    struct interval when;
    bool has_end;
    bool is_abnormal; /* a stop or a curtailment, rather than information */
    /* Printable, and empty where the log has none. */
    char code[MAX_CODE_BYTES + 1], name[MAX_ENTRY_TEXT_BYTES + 1];
    char class[MAX_CODE_BYTES + 1], level[MAX_CODE_BYTES + 1];
};

/* One asset's entries. Zeroed, it is empty and ready. */
struct logbook {
    size_t count;
    struct log_entry *entries;
    double *reach; /* the latest end so far, entry by entry */
};

/* Add the entries in any order, and then seal it. */
void logbook_add(struct logbook *logbook, const struct log_entry *entry);
void logbook_seal(struct logbook *logbook);

/*
 * Lists up to `most` entries that start by the end of `span` and end after its start: the abnormal
 * ones first, and among those the latest. Returns how many.
 */
size_t logbook_find(const struct logbook *logbook, struct interval span,
                    const struct log_entry **found, size_t most);

/* The code of the first of those for a reading, or NULL. */
const char *logbook_code(const struct logbook *logbook, const struct readings *readings,
                         size_t row);

void logbook_clear(struct logbook *logbook);
