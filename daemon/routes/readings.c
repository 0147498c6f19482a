/* POST /api/v1/readings: parsed on a worker, and judged and stored by a writer. */
#include "base/memory.h"
#include "daemon/cluster/relay.h"
#include "daemon/metrics.h"
#include "daemon/monitor/ingest.h"
#include "daemon/routes/routes.h"

enum {
    TINY_DELIVERY = 8192, /* up to here, parsing costs less than the trip to a worker and back */
    SHORT_REPLY = 512 * 1024, /* the same, for putting verdicts from other nodes in order */
};

struct delivery {
    struct task task; /* first, so that the task's address is the delivery's */
    uv_work_t work;
    struct http_request *request; /* NULL once it is over */
    struct service *service;
    struct catalog *catalog; /* one for the whole body */
    struct body body;
    struct table_options options;
    struct parcel parcel;
    bool has_failed;
    struct error error;
    struct buffer reply;
};

static void finish(struct task *task, const struct error *failure)
{
    struct delivery *delivery = (struct delivery *)task;
    const struct parcel *parcel = &delivery->parcel;
    struct http_request *request = delivery->request;
    bool is_all_rejected = parcel->count && parcel->rejected == parcel->count;
    if (!failure)
        tally_merge(&delivery->service->metrics->stored, &parcel->tally);
    if (request && failure)
        http_reply_error(request, failure);
    else if (request)
        http_reply(request, is_all_rejected ? 422 : 200, scoring_media(parcel->form),
                   &delivery->reply);
    if (request)
        http_forget_source(request);
    buffer_free(&delivery->reply);
    parcel_clear(&delivery->parcel);
    body_close(&delivery->body);
    catalog_unref(delivery->catalog);
    free(delivery);
}

static bool store(struct task *task, struct ledger *ledger)
{
    struct delivery *delivery = (struct delivery *)task;
    if (!delivery->catalog)
        delivery->catalog = registry_acquire(delivery->service->registry);
    if (!ingest_parcel(ledger, delivery->catalog, &delivery->parcel))
        return false;
    delivery->reply = parcel_reply(&delivery->parcel);
    return true;
}

static void parse(uv_work_t *work)
{
    struct delivery *delivery = work->data;
    delivery->has_failed =
        !body_open(&delivery->body, &delivery->options, &delivery->error) ||
        !parcel_pack(&delivery->parcel, &delivery->body, delivery->service->settings->max_in_flight,
                     &delivery->error);
    body_close(&delivery->body);
}

static bool is_admitted(struct delivery *delivery)
{
    return !delivery->has_failed && delivery->request &&
           http_hold_instead(delivery->request, parcel_bytes(&delivery->parcel), &delivery->error);
}

static void make_reply(uv_work_t *work)
{
    struct delivery *delivery = work->data;
    delivery->reply = parcel_reply(&delivery->parcel);
}

static void after_making_reply(uv_work_t *work, int status)
{
    (void)status;
    finish(work->data, NULL);
}

static void after_relay(void *context, const struct error *failure)
{
    struct delivery *delivery = context;
    if (!failure && delivery->parcel.verdicts.length > SHORT_REPLY) {
        uv_queue_work(delivery->service->loop, &delivery->work, make_reply, after_making_reply);
        return;
    }
    if (!failure)
        make_reply(&delivery->work);
    finish(&delivery->task, failure);
}

static void submit(struct delivery *delivery)
{
    const struct service *service = delivery->service;
    if (service->cluster)
        relay_start(service->cluster, &delivery->parcel, after_relay, delivery);
    else
        writer_submit(service->monitor->shards->writer, &delivery->task);
}

static void after_parsing(uv_work_t *work, int status)
{
    struct delivery *delivery = work->data;
    (void)status;
    if (is_admitted(delivery))
        submit(delivery);
    else
        finish(&delivery->task, &delivery->error);
}

static void on_request_over(void *delivery)
{
    ((struct delivery *)delivery)->request = NULL;
}

static bool read_query(struct delivery *delivery)
{
    if (!body_is_json(&delivery->body))
        return route_table_options(delivery->request, &delivery->options, &delivery->error);
    const char *unit = http_query(delivery->request, "power");
    delivery->parcel.power_in_percent = unit;
    return !unit || strcmp(unit, "percent") == 0 ||
           error_fail(&delivery->error, ERROR_USAGE, "power can only be `percent`, of rated power");
}

void route_readings(struct http_request *request, struct service *service)
{
    static const struct http_source source = {NULL, on_request_over};
    if (!route_has_state(request, service))
        return;
    struct delivery *delivery = memory_array(1, sizeof *delivery);
    delivery->task = (struct task){store, finish};
    delivery->work.data = delivery;
    delivery->request = request;
    delivery->service = service;
    delivery->has_failed = !route_take_body(request, service, &delivery->body, &delivery->error) ||
                           !read_query(delivery);
    if (!delivery->has_failed && !body_is_quick(&delivery->body, TINY_DELIVERY)) {
        http_defer(request, &source, delivery);
        uv_queue_work(service->loop, &delivery->work, parse, after_parsing);
        return;
    }
    if (!delivery->has_failed)
        parse(&delivery->work);
    if (is_admitted(delivery)) {
        http_defer(request, &source, delivery);
        submit(delivery);
    } else {
        finish(&delivery->task, &delivery->error);
    }
}
