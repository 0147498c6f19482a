#include "daemon/training/trainer.h"

#include <sched.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "proto/json/document.h"

enum {
    MOST_WAITING = 100,
    MOST_REMEMBERED = 1000,
    MOST_PICTURED = 8, /* of those, the newest */
    STOP_SECONDS = 1,
};

struct job {
    char id[17]; /* they sort by age, even across restarts */
    char asset[MAX_ASSET_BYTES + 1], by[BEARER_NAME_SIZE];
    bool is_automatic;
    const char *status;
    double created, finished;
    struct job_order *order; /* NULL once it is over */
    struct progress progress;
    json_t *report;
    struct buffer pictures; /* as a page of JSON; empty if there are none */
    struct error error;
};

struct learner {
    bool is_waiting;
    double clean_hours;
    char asset[MAX_ASSET_BYTES + 1];
};

struct trainer {
    struct monitor *monitor;
    GThread *thread;
    struct queue exit; /* gets an item as the thread ends */

    uv_mutex_t lock; /* over the rest */
    uv_cond_t wake;
    GQueue jobs, waiting_jobs, waiting_learners;
    size_t waiting_bytes;
    GHashTable *learners;
    int64_t last_id;
    bool is_stopping;
};

static void destroy_job(void *context)
{
    struct job *job = context;
    job_order_free(job->order);
    json_decref(job->report);
    buffer_free(&job->pictures);
    free(job);
}

static json_t *describe(const struct job *job)
{
    json_t *json =
        json_pack("{ss ss so ss* sb so so}", "id", job->id, "status", job->status, "progress",
                  document_rounded(atomic_load(&job->progress.share), 3), "asset",
                  *job->asset ? job->asset : NULL, "automatic", job->is_automatic, "created",
                  document_time(job->created), "finished", document_time(job->finished));
    if (*job->by)
        json_object_set_new(json, "by", json_string(job->by));
    if (job->report)
        json_object_update_new(json, json_deep_copy(job->report));
    if (*job->error.message)
        json_object_set_new(json, "error", json_string(job->error.message));
    return json;
}

static struct job *add_job(struct trainer *trainer, struct job_order *order)
{
    struct job *job = memory_array(1, sizeof *job);
    int64_t now = g_get_real_time();
    trainer->last_id = MAX(now, trainer->last_id + 1);
    text_format(job->id, sizeof job->id, "%016llx", (unsigned long long)trainer->last_id);
    memcpy(job->asset, order->asset, sizeof job->asset);
    memcpy(job->by, order->by, sizeof job->by);
    job->is_automatic = order->is_automatic;
    job->status = "queued";
    job->created = floor((double)now / G_USEC_PER_SEC);
    job->finished = NAN;
    job->order = order;
    g_queue_push_tail(&trainer->jobs, job);
    g_queue_push_tail(&trainer->waiting_jobs, job);
    trainer->waiting_bytes += order->bytes;
    /* Jobs end in order, and far fewer than this can be unfinished. */
    if (trainer->jobs.length > MOST_REMEMBERED)
        destroy_job(g_queue_pop_head(&trainer->jobs));
    uv_cond_signal(&trainer->wake);
    return job;
}

static void forget_old_pictures(struct trainer *trainer)
{
    size_t count = 0;
    for (const GList *at = trainer->jobs.tail; at; at = at->prev) {
        struct job *job = at->data;
        if (job->pictures.length && ++count > MOST_PICTURED)
            buffer_free(&job->pictures);
    }
}

/* These two let go of the lock while they work. */
static void run_job(struct trainer *trainer, struct job *job)
{
    job->status = "running";
    uv_mutex_unlock(&trainer->lock);
    json_t *report = json_object(), *pictures = json_array();
    struct error error;
    bool is_done = job_run(trainer->monitor, job->order, &job->progress, report, pictures, &error);
    if (!is_done)
        log_error("job %s failed: %s", job->id, error.message);
    struct buffer page = {0};
    if (json_array_size(pictures))
        document_write(&page, json_pack("{sO sn}", "items", pictures, "next"), DOCUMENT_FOR_PEOPLE);
    json_decref(pictures);
    uv_mutex_lock(&trainer->lock);
    job->pictures = page;
    forget_old_pictures(trainer);
    job->status = is_done ? "done" : "failed";
    job->finished = floor((double)g_get_real_time() / G_USEC_PER_SEC);
    job->report = report;
    job->error = is_done ? (struct error){0} : error;
    trainer->waiting_bytes -= job->order->bytes;
    g_clear_pointer(&job->order, job_order_free);
}

static void look_at(struct trainer *trainer, struct learner *learner)
{
    double clean_hours = learner->clean_hours;
    learner->is_waiting = false;
    uv_mutex_unlock(&trainer->lock);
    struct job_order *order = learning_look(trainer->monitor, learner->asset, &clean_hours);
    uv_mutex_lock(&trainer->lock);
    learner->clean_hours = clean_hours;
    if (order)
        add_job(trainer, order);
}

static void *work(void *context)
{
    struct trainer *trainer = context;
    /* On Linux this is the thread's own, and the threads that it starts inherit it. */
    (void)sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){0});
    uv_mutex_lock(&trainer->lock);
    while (!trainer->is_stopping) {
        if (trainer->waiting_jobs.length)
            run_job(trainer, g_queue_pop_head(&trainer->waiting_jobs));
        else if (trainer->waiting_learners.length)
            look_at(trainer, g_queue_pop_head(&trainer->waiting_learners));
        else
            uv_cond_wait(&trainer->wake, &trainer->lock);
    }
    uv_mutex_unlock(&trainer->lock);
    queue_push(&trainer->exit, trainer);
    return NULL;
}

struct trainer *trainer_start(struct monitor *monitor)
{
    struct trainer *trainer = memory_array(1, sizeof *trainer);
    trainer->monitor = monitor;
    trainer->learners = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free);
    queue_start(&trainer->exit);
    uv_mutex_init(&trainer->lock);
    uv_cond_init(&trainer->wake);
    trainer->thread = g_thread_new("trainer", work, trainer);
    return trainer;
}

json_t *trainer_submit(struct trainer *trainer, struct job_order *order, struct error *error)
{
    size_t most_bytes = trainer->monitor->service->settings->max_in_flight;
    uv_mutex_lock(&trainer->lock);
    bool has_room = trainer->waiting_jobs.length < MOST_WAITING &&
                    trainer->waiting_bytes + order->bytes <= most_bytes;
    json_t *json = has_room ? describe(add_job(trainer, order)) : NULL;
    uv_mutex_unlock(&trainer->lock);
    if (has_room)
        return json;
    job_order_free(order);
    error_set(error, ERROR_BUSY, "too many jobs are waiting; try again later");
    return NULL;
}

static const struct job *find_job(const struct trainer *trainer, const char *id)
{
    for (const GList *at = trainer->jobs.tail; at; at = at->prev)
        if (strcmp(((struct job *)at->data)->id, id) == 0)
            return at->data;
    return NULL;
}

json_t *trainer_job(struct trainer *trainer, const char *id)
{
    uv_mutex_lock(&trainer->lock);
    const struct job *job = find_job(trainer, id);
    json_t *json = job ? describe(job) : NULL;
    uv_mutex_unlock(&trainer->lock);
    return json;
}

bool trainer_pictures(struct trainer *trainer, const char *id, struct buffer *out)
{
    uv_mutex_lock(&trainer->lock);
    const struct job *job = find_job(trainer, id);
    if (job && job->pictures.length)
        buffer_append(out, job->pictures.data, job->pictures.length);
    else if (job)
        buffer_append_text(out, "{\"items\":[],\"next\":null}\n");
    uv_mutex_unlock(&trainer->lock);
    return job;
}

json_t *trainer_jobs(struct trainer *trainer, const char *after, size_t most)
{
    json_t *items = json_array();
    uv_mutex_lock(&trainer->lock);
    for (const GList *at = trainer->jobs.head; at && json_array_size(items) < most; at = at->next)
        if (!after || strcmp(((struct job *)at->data)->id, after) > 0)
            json_array_append_new(items, describe(at->data));
    uv_mutex_unlock(&trainer->lock);
    return items;
}

void trainer_consider(struct trainer *trainer, const char *asset)
{
    uv_mutex_lock(&trainer->lock);
    struct learner *learner = g_hash_table_lookup(trainer->learners, asset);
    if (!learner) {
        learner = memory_copy(&(struct learner){.clean_hours = NAN}, sizeof *learner);
        g_strlcpy(learner->asset, asset, sizeof learner->asset);
        g_hash_table_insert(trainer->learners, learner->asset, learner);
    }
    if (!learner->is_waiting)
        g_queue_push_tail(&trainer->waiting_learners, learner);
    learner->is_waiting = true;
    uv_cond_signal(&trainer->wake);
    uv_mutex_unlock(&trainer->lock);
}

double trainer_clean_hours(struct trainer *trainer, const char *asset)
{
    uv_mutex_lock(&trainer->lock);
    const struct learner *learner = g_hash_table_lookup(trainer->learners, asset);
    double hours = learner ? learner->clean_hours : NAN;
    uv_mutex_unlock(&trainer->lock);
    return hours;
}

bool trainer_stop(struct trainer *trainer)
{
    uv_mutex_lock(&trainer->lock);
    trainer->is_stopping = true;
    uv_cond_signal(&trainer->wake);
    uv_mutex_unlock(&trainer->lock);
    if (!queue_pop(&trainer->exit, STOP_SECONDS))
        return false;
    g_thread_join(trainer->thread);
    g_queue_clear(&trainer->waiting_learners);
    g_queue_clear(&trainer->waiting_jobs);
    g_queue_clear_full(&trainer->jobs, destroy_job);
    g_hash_table_destroy(trainer->learners);
    queue_clear(&trainer->exit, NULL);
    uv_cond_destroy(&trainer->wake);
    uv_mutex_destroy(&trainer->lock);
    free(trainer);
    return true;
}
