/* Runs training jobs one at a time, on a thread of low priority. The calls are for any thread. */
#pragma once

#include "daemon/training/learning.h"

struct trainer *trainer_start(struct monitor *monitor);

/* Takes the order. Returns the job as the API shows it, or NULL if too many are waiting. */
json_t *trainer_submit(struct trainer *trainer, struct job_order *order, struct error *error);

/* One job, or NULL. Only the latest are remembered, and none across a restart. */
json_t *trainer_job(struct trainer *trainer, const char *id);

/* Appends what its cleaning removed, as a list in JSON. False if there is no such job. */
bool trainer_pictures(struct trainer *trainer, const char *id, struct buffer *out);

/* An array of up to `most` of them, oldest first, after the one with that id, which may be NULL. */
json_t *trainer_jobs(struct trainer *trainer, const char *after, size_t most);

/* Has an asset looked at, for a model that nobody asked for, when no job is waiting. */
void trainer_consider(struct trainer *trainer, const char *asset);

/* As of its last look, or NaN. */
double trainer_clean_hours(struct trainer *trainer, const char *asset);

/* Drops the jobs that wait. Returns false, and frees nothing, if one does not end shortly. */
bool trainer_stop(struct trainer *trainer);
