/* Judges batches in sequence for `solvane score`, and prints their verdicts. */
#pragma once

#include "cli/clock_watch.h"
#include "cli/watcher.h"
#include "proto/scoring.h"

struct scorer {
    const struct catalog *catalog;
    struct watcher *watcher; /* borrowed */
    enum verdict_style style;
    struct buffer out; /* verdicts that are not yet printed */
    struct tally tally;
    struct clock_watch clocks;
    size_t unplaced;                    /* solar rows that have ghi and a time, but no position */
    const struct model *strained_model; /* the first that met a period far from its own: */
    double strained_period;
};

struct scorer scorer_start(const struct catalog *catalog, struct watcher *watcher, bool as_json);

/* Appends a line to `out` for each reading. */
void scorer_judge(struct scorer *scorer, struct readings *readings);

/* Prints and empties `out`. */
bool scorer_flush(struct scorer *scorer, struct error *error);

/* Says on standard error what the verdicts since the last report came to. */
void scorer_report(struct scorer *scorer, const char *source);

void scorer_clear(struct scorer *scorer);
