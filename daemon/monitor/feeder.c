#include "daemon/monitor/feeder.h"

#include "base/log.h"
#include "base/memory.h"
#include "daemon/monitor/ingest.h"
#include "daemon/monitor/monitor.h"

struct feeder {
    struct task task; /* first, so that the task's address is the feeder's */
    uv_timer_t timer;
    struct service *service;
    struct feed_source source;
    struct catalog *catalog; /* NULL unless a parcel is with the writer */
    struct parcel parcel;
};

static bool store(struct task *task, struct ledger *ledger)
{
    struct feeder *feeder = (struct feeder *)task;
    return ingest_parcel(ledger, feeder->catalog, &feeder->parcel);
}

static void finish(struct task *task, const struct error *failure)
{
    struct feeder *feeder = (struct feeder *)task;
    if (failure)
        log_line("some simulated readings were not stored: %s", failure->message);
    parcel_clear(&feeder->parcel);
    feeder->parcel = (struct parcel){0};
    g_clear_pointer(&feeder->catalog, catalog_unref);
}

static void on_tick(uv_timer_t *timer)
{
    struct feeder *feeder = timer->data;
    if (feeder->catalog || feeder->service->stopping)
        return;
    struct body body = {.form = BODY_NDJSON, .limits = {SIZE_MAX, 1}};
    struct error error;
    feeder->source.take(feeder->source.context, &body.text);
    if (body.text.length) {
        feeder->catalog = registry_acquire(feeder->service->registry);
        if (body_open(&body, NULL, &error) && parcel_pack(&feeder->parcel, &body, SIZE_MAX, &error))
            writer_submit(feeder->service->monitor->shards->writer, &feeder->task);
        else
            finish(&feeder->task, &error);
    }
    body_close(&body);
}

struct feeder *feeder_start(struct service *service, const struct feed_source *source)
{
    struct feeder *feeder = memory_array(1, sizeof *feeder);
    *feeder = (struct feeder){{store, finish}, .service = service, .source = *source};
    uv_timer_init(service->loop, &feeder->timer);
    uv_unref((uv_handle_t *)&feeder->timer);
    feeder->timer.data = feeder;
    for (on_tick(&feeder->timer); feeder->catalog;)
        uv_run(service->loop, UV_RUN_ONCE);
    uv_timer_start(&feeder->timer, on_tick, source->interval_ms, source->interval_ms);
    return feeder;
}

static void on_closed(uv_handle_t *timer)
{
    free(timer->data);
}

void feeder_stop(struct feeder *feeder)
{
    uv_loop_t *loop = feeder->service->loop;
    uv_close((uv_handle_t *)&feeder->timer, on_closed);
    uv_run(loop, UV_RUN_NOWAIT);
}
