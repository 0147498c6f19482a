#include "daemon/monitor/shard.h"

#include "base/memory.h"
#include "daemon/monitor/alarms.h"
#include "daemon/store/replica.h"
#include "daemon/training/trainer.h"

static const double CLOCK_CHECK_SECONDS = 0.4;

static bool check_open(const struct shard *shard, struct error *error)
{
    return shard->is_open ||
           error_fail(error, ERROR_MOVED, "a partition is moving to another node; try again");
}

static bool prepare(void *context, struct error *error)
{
    struct shard *shard = context;
    if (shard->host.context)
        shard->host.prepare(shard->host.context);
    return check_open(shard, error);
}

static void before_commit(void *context, struct ledger *ledger)
{
    struct shard *shard = context;
    if (ledger->uptime - shard->clock_checked >= CLOCK_CHECK_SECONDS) {
        shard->clock_checked = ledger->uptime;
        alarms_check_clock(ledger);
    }
    alarms_catch_up(ledger);
    webhooks_before_commit(shard->webhooks, ledger);
    if (shard->host.context)
        shard->host.before_commit(shard->host.context, ledger);
}

static void after_commit(void *context, struct ledger *ledger)
{
    struct shard *shard = context;
    webhooks_after_commit(shard->webhooks);
    for (size_t i = 0; i < ledger->changed->len; i++) {
        struct asset *asset = ledger->changed->pdata[i];
        double seconds = asset->stored.totals.of[TOTAL_SECONDS];
        if (asset->wants_model && !asset->stored.is_retired &&
            learning_is_due(seconds, asset->learned_seconds)) {
            asset->learned_seconds = seconds;
            trainer_consider(shard->monitor->trainer, asset->stored.name);
        }
    }
    if (shard->host.context)
        shard->host.after_commit(shard->host.context, ledger);
}

static void after_failure(void *context, const struct error *error)
{
    const struct shard *shard = context;
    if (shard->host.context)
        shard->host.after_failure(shard->host.context, error);
}

static void publish(void *context, const struct buffer lines[LANE_COUNT])
{
    stream_publish(((struct shard *)context)->monitor->stream, lines);
}

void shard_start(struct shard *shard, struct monitor *monitor, const char *folder,
                 const struct shard_host *host)
{
    shard->monitor = monitor;
    shard->folder = memory_copy_text(folder);
    shard->host = host ? *host : (struct shard_host){0};
    uv_rwlock_init(&shard->reading);
    queue_start(&shard->spare_readers);
}

void shard_start_writer(struct shard *shard)
{
    shard->writer = writer_start(shard->monitor->service->loop, &shard->ledger,
                                 &(struct writer_hooks){shard, prepare, before_commit, after_commit,
                                                        after_failure, publish});
}

bool shard_open(struct shard *shard, struct store *store, struct error *error)
{
    const struct settings *settings = shard->monitor->service->settings;
    if (ledger_start(&shard->ledger, store, settings, shard->monitor->zone, error))
        shard->webhooks = webhooks_start(settings, shard->folder, error);
    else
        error_prefix(error, "cannot use %s/%s: ", shard->folder, STORE_FILE);
    if (!shard->webhooks)
        ledger_stop(&shard->ledger);
    shard->is_open = shard->webhooks;
    return shard->is_open;
}

void shard_close(struct shard *shard)
{
    if (!atomic_exchange(&shard->is_open, false))
        return;
    webhooks_halt(shard->webhooks);
    g_clear_pointer(&shard->webhooks, webhooks_free);
    ledger_stop(&shard->ledger);
}

void shard_drop_readers(struct shard *shard)
{
    uv_rwlock_wrlock(&shard->reading);
    for (struct store *store; (store = queue_pop(&shard->spare_readers, 0));)
        store_close(store);
    uv_rwlock_wrunlock(&shard->reading);
}

struct store *shard_begin_reading(struct shard *shard, struct error *error)
{
    uv_rwlock_rdlock(&shard->reading);
    struct store *store = NULL;
    if (check_open(shard, error) && !(store = queue_pop(&shard->spare_readers, 0)))
        store =
            (shard->host.context ? replica_open_reader : store_open_reader)(shard->folder, error);
    if (store)
        store_begin(store);
    else
        uv_rwlock_rdunlock(&shard->reading);
    return store;
}

bool shard_end_reading(struct shard *shard, struct store *store, struct error *error)
{
    bool is_sound = store_end(store, error);
    if (!is_sound)
        error_prefix(error, "the state cannot be read: ");
    queue_push(&shard->spare_readers, store);
    uv_rwlock_rdunlock(&shard->reading);
    return is_sound;
}

static void halt_webhooks(void *shard, struct ledger *ledger)
{
    (void)ledger;
    webhooks_halt(((struct shard *)shard)->webhooks);
}

void shard_stop_writer(struct shard *shard)
{
    writer_run(shard->writer, halt_webhooks, shard, &(struct error){0});
    writer_stop(shard->writer);
    shard_close(shard);
}

void shard_stop(struct shard *shard)
{
    shard_close(shard);
    shard_drop_readers(shard);
    queue_clear(&shard->spare_readers, NULL);
    uv_rwlock_destroy(&shard->reading);
    free(shard->folder);
}
