#include "cli/fleet_job.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/text.h"
#include "cli/meter.h"

struct run {
    const struct fleet_job *job;
    struct meter *meter;
    struct outcome {
        bool is_done;
        void *result;
        struct error error;
    } * outcomes;
};

static void work(void *context, size_t asset)
{
    struct run *run = context;
    struct outcome *outcome = &run->outcomes[asset];
    struct progress *progress = meter_part(run->meter, asset);
    outcome->result = memory_array(1, run->job->result_size);
    outcome->is_done =
        run->job->work(run->job->context, asset, outcome->result, progress, &outcome->error);
    progress_set(progress, 1);
}

bool fleet_job_run(const struct fleet_job *job, const struct fleet *fleet, struct error *error)
{
    char doing[64];
    text_format(doing, sizeof doing, "%s, %zu asset%s", job->doing, fleet->count,
                fleet->count == 1 ? "" : "s");
    struct run run = {job, meter_start(doing, fleet->count),
                      memory_array(fleet->count, sizeof *run.outcomes)};
    parallel_for(fleet->count, work, &run);
    meter_stop(run.meter);
    size_t failures = 0;
    for (size_t asset = 0; asset < fleet->count; asset++) {
        struct outcome *outcome = &run.outcomes[asset];
        if (outcome->is_done) {
            job->report(job->context, asset, outcome->result);
        } else {
            *error = outcome->error;
            error_prefix(error, "%s: ", fleet->histories[asset]->asset);
            failures++;
            if (fleet->count > 1)
                log_line("%s", error->message);
        }
        free(outcome->result);
    }
    free(run.outcomes);
    if (failures && fleet->count > 1)
        error_set(error, ERROR_FAILED, "%zu of %zu assets failed", failures, fleet->count);
    return !failures;
}
