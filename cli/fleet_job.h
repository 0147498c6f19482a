/* One piece of work on each asset, side by side. A bad asset does not hold up the others. */
#pragma once

#include "base/progress.h"
#include "cli/fleet_files.h"

struct fleet_job {
    const char *doing; /* as in "training" */
    void *context;
    size_t result_size;
    /* Any thread. The result comes in zeroed. */
    bool (*work)(void *context, size_t asset, void *result, struct progress *progress,
                 struct error *error);
    /* Once all of the work is over, for each asset whose work was done, in order. */
    void (*report)(void *context, size_t asset, void *result);
};

/* Fails if any asset's work did. */
bool fleet_job_run(const struct fleet_job *job, const struct fleet *fleet, struct error *error);
