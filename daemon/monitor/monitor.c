#include "daemon/monitor/monitor.h"

#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/monitor/alarms.h"
#include "daemon/training/trainer.h"

static const double CLOCK_CHECK_SECONDS = 0.4;

static void before_commit(void *context, struct ledger *ledger)
{
    struct monitor *monitor = context;
    if (ledger->uptime - monitor->clock_checked >= CLOCK_CHECK_SECONDS) {
        monitor->clock_checked = ledger->uptime;
        alarms_check_clock(ledger);
    }
    alarms_catch_up(ledger);
    webhooks_before_commit(monitor->webhooks, ledger);
}

static void after_commit(void *context, struct ledger *ledger)
{
    struct monitor *monitor = context;
    webhooks_after_commit(monitor->webhooks);
    for (size_t i = 0; i < ledger->changed->len; i++) {
        struct asset *asset = ledger->changed->pdata[i];
        double seconds = asset->stored.totals.of[TOTAL_SECONDS];
        if (asset->wants_model && !asset->stored.is_retired &&
            learning_is_due(seconds, asset->learned_seconds)) {
            asset->learned_seconds = seconds;
            trainer_consider(monitor->trainer, asset->stored.name);
        }
    }
}

static void publish(void *context, const struct buffer lines[LANE_COUNT])
{
    stream_publish(((struct monitor *)context)->stream, lines);
}

static void close_store(void *store)
{
    store_close(store);
}

/* The writer's connection closes last, and folds the log into the database. */
static void destroy(struct monitor *monitor)
{
    if (monitor->stream)
        stream_stop(monitor->stream);
    queue_clear(&monitor->spare_readers, close_store);
    store_close(monitor->ledger.store);
    ledger_stop(&monitor->ledger);
    free(monitor);
}

static bool load(struct monitor *monitor, struct store *store, struct error *error)
{
    const struct settings *settings = monitor->service->settings;
    if (ledger_start(&monitor->ledger, store, settings, monitor->zone, error)) {
        store_begin(store);
        monitor->stream = stream_start(monitor->service->loop, settings, store);
        if (store_end(store, error))
            return true;
    }
    error_prefix(error, "cannot use %s/%s: ", settings->state, STORE_FILE);
    return false;
}

struct monitor *monitor_start(struct service *service, struct store *store, const struct zone *zone,
                              struct error *error)
{
    struct monitor *monitor = memory_copy(&(struct monitor){service, zone}, sizeof *monitor);
    queue_start(&monitor->spare_readers);
    if (load(monitor, store, error))
        monitor->webhooks = webhooks_start(service->settings, error);
    if (!monitor->webhooks) {
        destroy(monitor);
        return NULL;
    }
    monitor->trainer = trainer_start(monitor);
    monitor->writer =
        writer_start(service->loop, &monitor->ledger,
                     &(struct writer_hooks){monitor, before_commit, after_commit, publish});
    return monitor;
}

struct store *monitor_begin_reading(struct monitor *monitor, struct error *error)
{
    struct store *store = queue_pop(&monitor->spare_readers, 0);
    store = store ? store : store_open_reader(monitor->service->settings->state, error);
    if (store)
        store_begin(store);
    return store;
}

bool monitor_end_reading(struct monitor *monitor, struct store *store, struct error *error)
{
    bool is_sound = store_end(store, error);
    if (!is_sound)
        error_prefix(error, "the state cannot be read: ");
    queue_push(&monitor->spare_readers, store);
    return is_sound;
}

void monitor_stop(struct monitor *monitor)
{
    webhooks_halt(monitor->webhooks);
    writer_stop(monitor->writer);
    webhooks_free(monitor->webhooks);
    /* A fit cannot be interrupted, and everything else is on disk. */
    if (!trainer_stop(monitor->trainer)) {
        log_line("stopped, with a training job unfinished");
        _exit(EXIT_SUCCESS);
    }
    destroy(monitor);
}
