/* POST /v2/models/{name}/infer: on the loop if it is tiny, and otherwise on a worker. */
#include "base/memory.h"
#include "daemon/metrics.h"
#include "daemon/routes/routes.h"
#include "daemon/score_job.h"
#include "proto/inference/inference.h"
#include "proto/text/gzip.h"

enum {
    REPLY_BYTES_A_ROW = 64, /* about */
};

struct infer_job {
    uv_work_t work;
    struct http_request *request; /* NULL once it is over */
    struct service *service;
    struct catalog *catalog;
    const struct model *model;
    struct buffer body, reply;
    uint64_t sent_json_bytes; /* UINT64_MAX if it is all JSON */
    size_t reply_json_bytes;
    bool has_failed;
    struct error error;
    struct tally tally;
};

static bool answer(struct infer_job *job)
{
    const struct settings *settings = job->service->settings;
    if (!gzip_unpack(&job->body, settings->max_body, &job->error))
        return false;
    struct span body = buffer_span(&job->body);
    if (job->sent_json_bytes != UINT64_MAX && job->sent_json_bytes > body.length)
        return error_fail(&job->error, ERROR_BAD_REQUEST,
                          INFERENCE_HEADER " is more than the body's length");
    size_t json_bytes = MIN(job->sent_json_bytes, body.length);
    /* A reply is made whole, and then copied once, on as many workers as there are. */
    size_t most_rows =
        MIN(settings->max_body, settings->max_in_flight / 2 / job->service->workers) /
        REPLY_BYTES_A_ROW;
    struct inference inference;
    if (!inference_read(&inference, (struct span){body.data, json_bytes},
                        (struct span){body.data + json_bytes, body.length - json_bytes},
                        (unsigned)settings->max_depth, &job->error))
        return false;
    if (inference.rows > most_rows)
        return error_fail(&job->error, ERROR_TOO_LARGE,
                          "a request may have %zu rows; send it in parts", most_rows);
    return inference_answer(&inference, job->model, &job->reply, &job->reply_json_bytes,
                            &job->tally, &job->error);
}

static void work(uv_work_t *item)
{
    struct infer_job *job = item->data;
    job->has_failed = !answer(job);
}

static void finish(struct infer_job *job)
{
    struct http_request *request = job->request;
    if (request && job->has_failed) {
        http_reply_error(request, &job->error);
    } else if (request) {
        char length[NUMBER_TEXT_SIZE];
        *number_write_whole(length, job->reply_json_bytes) = '\0';
        tally_merge(&job->service->metrics->scored, &job->tally);
        http_reply(request, 200, job->reply_json_bytes ? "application/octet-stream" : MEDIA_JSON,
                   &job->reply);
        if (job->reply_json_bytes)
            http_add_header(request, INFERENCE_HEADER, length);
    }
    if (request)
        http_forget_source(request);
    buffer_free(&job->body);
    buffer_free(&job->reply);
    catalog_unref(job->catalog);
}

static void after_work(uv_work_t *item, int status)
{
    (void)status;
    finish(item->data);
    free(item->data);
}

static void on_request_over(void *context)
{
    struct infer_job *job = context;
    job->request = NULL;
    uv_cancel((uv_req_t *)&job->work);
}

void route_infer(struct http_request *request, struct service *service)
{
    static const struct http_source source = {NULL, on_request_over};
    struct infer_job local = {.work.data = &local,
                              .request = request,
                              .service = service,
                              .catalog = registry_acquire(service->registry),
                              .body = http_take_body(request),
                              .sent_json_bytes = UINT64_MAX};
    const char *length = http_header(request, INFERENCE_HEADER);
    local.model = route_find_model(request, local.catalog, &local.error);
    local.has_failed =
        !local.model || (length && !number_read_whole(INFERENCE_HEADER, length, 0, INT32_MAX,
                                                      &local.sent_json_bytes, &local.error));
    if (!local.has_failed &&
        (local.body.length > TINY_BODY || gzip_has_mark(buffer_span(&local.body)))) {
        struct infer_job *job = memory_copy(&local, sizeof local);
        job->work.data = job;
        http_defer(request, &source, job);
        uv_queue_work(service->loop, &job->work, work, after_work);
        return;
    }
    if (!local.has_failed)
        work(&local.work);
    finish(&local);
}
