/* Gathers some of the first few stations' rows as they are scored, to check their clocks. */
#pragma once

#include "models/training/history.h"
#include "models/verdict.h"

enum {
    WATCHED_STATIONS =
        4 /* a file's stations mostly share one clock, and each check takes a while */
};

/* Zeroed, it is empty and ready. */
struct clock_watch {
    size_t count;
    struct watched {
        struct history history;
        struct site site;
        double credit; /* a row is kept each time that this passes one */
    } station[WATCHED_STATIONS];
};

void clock_watch_add(struct clock_watch *watch, const struct readings *readings, size_t row,
                     const struct verdict *verdict);

/* Says any doubt on standard error, and empties the watch. */
void clock_watch_report(struct clock_watch *watch);

void clock_watch_clear(struct clock_watch *watch);
