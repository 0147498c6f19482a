#include "daemon/score_job.h"

#include <string.h>

#include "base/memory.h"
#include "daemon/metrics.h"

enum {
    /* Slices scored ahead of the client, for each worker: one being made, one being sent. */
    SLICES_PER_WORKER = 2,
    /* Counted against the memory in flight for each of those. */
    SLICE_ALLOWANCE = 512 * 1024,
};

struct slot {
    uv_work_t work;
    struct job *job;
    size_t slice;
    bool ready;
    struct buffer out;
    size_t sent;
    struct tally tally;
};

/* A worker has the job, or one slot, to itself until the loop hears that it is done. */
struct job {
    struct http_request *request; /* NULL once it is over */
    struct service *service;
    struct catalog *catalog; /* one for the whole request, whatever is reloaded meanwhile */
    struct body body;
    struct table_options *options;
    size_t working; /* items with the workers */

    /* The first step opens the body, and scores it too if it is a single slice. */
    uv_work_t opening;
    bool failed;
    struct error error;
    struct tally tally;
    struct buffer out;

    /* Otherwise slice i goes through slot i % window. */
    size_t window, sending;
    struct slot *slots;
};

static void clear(struct job *job)
{
    for (size_t i = 0; i < job->window; i++)
        buffer_free(&job->slots[i].out);
    free(job->slots);
    free(job->options);
    buffer_free(&job->out);
    body_close(&job->body);
    catalog_unref(job->catalog);
}

static void close_body(uv_work_t *work)
{
    body_close(&((struct job *)work->data)->body);
}

static void destroy(uv_work_t *work, int status)
{
    (void)status;
    clear(work->data);
    free(work->data);
}

/*
 * Frees the job once neither its request nor a worker needs it. Returns whether it is still
 * wanted.
 */
static bool is_wanted(struct job *job)
{
    if (job->request)
        return true;
    /* Giving a large body's memory back would hold up the loop for milliseconds. */
    if (job->working == 0 && job->window)
        uv_queue_work(job->service->loop, &job->opening, close_body, destroy);
    else if (job->working == 0)
        destroy(&job->opening, 0);
    return false;
}

static void score_slot(uv_work_t *work)
{
    struct slot *slot = work->data;
    const struct job *job = slot->job;
    struct error none; /* a body of several slices has been checked whole */
    scoring_reply(&job->body, slot->slice, job->catalog, &slot->out, &slot->tally, &none);
}

static void on_slot_scored(uv_work_t *work, int status)
{
    struct slot *slot = work->data;
    struct job *job = slot->job;
    (void)status;
    job->working--;
    slot->ready = true;
    tally_merge(&job->service->metrics->scored, &slot->tally);
    if (is_wanted(job) && slot->slice == job->sending)
        http_wake(job->request);
}

static void submit(struct job *job, size_t slice)
{
    struct slot *slot = &job->slots[slice % job->window];
    *slot = (struct slot){.work.data = slot, .job = job, .slice = slice, .out = slot->out};
    slot->out.length = 0;
    job->working++;
    uv_queue_work(job->service->loop, &slot->work, score_slot, on_slot_scored);
}

static ssize_t read_verdicts(void *context, char *out, size_t size)
{
    struct job *job = context;
    size_t written = 0;
    while (written < size && job->sending < job->body.slice_count) {
        struct slot *slot = &job->slots[job->sending % job->window];
        if (!slot->ready)
            return (ssize_t)written;
        size_t left = slot->out.length - slot->sent;
        size_t part = left < size - written ? left : size - written;
        memcpy(out + written, slot->out.data + slot->sent, part);
        written += part;
        slot->sent += part;
        if (part < left)
            break;
        if (job->sending + job->window < job->body.slice_count)
            submit(job, job->sending + job->window);
        job->sending++;
    }
    return written ? (ssize_t)written : HTTP_END;
}

static void on_request_over(void *context)
{
    struct job *job = context;
    job->request = NULL;
    if (job->working && !job->window)
        uv_cancel((uv_req_t *)&job->opening);
    is_wanted(job);
}

static void stream(struct job *job)
{
    size_t most = SLICES_PER_WORKER * job->service->workers;
    job->window = job->body.slice_count < most ? job->body.slice_count : most;
    job->slots = memory_array(job->window, sizeof *job->slots);
    http_hold(job->request, job->window * SLICE_ALLOWANCE);
    for (size_t slice = 0; slice < job->window; slice++)
        submit(job, slice);
    http_reply_stream(job->request, scoring_media(job->body.form));
}

static void open_body(uv_work_t *work)
{
    struct job *job = work->data;
    job->failed =
        !body_open(&job->body, job->options, &job->error) ||
        (job->body.slice_count == 1 &&
         !scoring_reply(&job->body, 0, job->catalog, &job->out, &job->tally, &job->error));
}

static void reply(struct job *job)
{
    bool is_rejected = job->body.form == BODY_OBJECT && job->tally.status[STATUS_REJECTED];
    if (!job->failed)
        tally_merge(&job->service->metrics->scored, &job->tally);
    /* A body that came packed is held at its full size while the reply streams. */
    if (job->failed || (job->body.slice_count > 1 &&
                        !http_hold_instead(job->request, body_bytes(&job->body), &job->error)))
        http_reply_error(job->request, &job->error);
    else if (job->body.slice_count > 1)
        stream(job);
    else
        http_reply(job->request, is_rejected ? error_http_status(ERROR_REJECTED) : 200,
                   scoring_media(job->body.form), &job->out);
}

static void on_body_opened(uv_work_t *work, int status)
{
    struct job *job = work->data;
    (void)status;
    job->working--;
    if (is_wanted(job))
        reply(job);
}

void score_job_start(struct http_request *request, struct service *service, const struct body *body,
                     const struct table_options *options)
{
    static const struct http_source source = {read_verdicts, on_request_over};
    struct job local = {
        .request = request,
        .service = service,
        .catalog = registry_acquire(service->registry),
        .body = *body,
        .opening.data = &local,
    };
    if (body_is_quick(body, TINY_BODY)) {
        open_body(&local.opening);
        reply(&local);
        clear(&local);
        return;
    }
    struct job *job = memory_copy(&local, sizeof local);
    job->options = options ? memory_copy(options, sizeof *options) : NULL;
    job->opening.data = job;
    job->working++;
    http_defer(request, &source, job);
    uv_queue_work(service->loop, &job->opening, open_body, on_body_opened);
}
