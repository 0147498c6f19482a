#include "daemon/monitor/monitor.h"

#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/training/trainer.h"

static struct monitor *create(struct service *service, size_t shard_count, const struct zone *zone)
{
    struct monitor monitor = {service, zone, .shard_count = shard_count,
                              .shards = memory_array(shard_count, sizeof *monitor.shards)};
    monitor.stream = stream_start(service->loop, service->settings);
    return memory_copy(&monitor, sizeof monitor);
}

static bool load(struct monitor *monitor, struct error *error)
{
    if (!shard_open(monitor->shards, monitor->store, error))
        return false;
    store_begin(monitor->store);
    stream_load(monitor->stream, monitor->store);
    if (store_end(monitor->store, error))
        return true;
    error_prefix(error, "cannot use %s/%s: ", monitor->shards->folder, STORE_FILE);
    return false;
}

struct monitor *monitor_start(struct service *service, struct store *store, const struct zone *zone,
                              struct error *error)
{
    struct monitor *monitor = create(service, 1, zone);
    monitor->store = store;
    shard_start(monitor->shards, monitor, service->settings->state, NULL);
    if (!load(monitor, error)) {
        monitor_stop(monitor);
        return NULL;
    }
    monitor->trainer = trainer_start(monitor);
    shard_start_writer(monitor->shards);
    return monitor;
}

struct monitor *monitor_start_sharded(struct service *service, size_t shard_count,
                                      const struct zone *zone)
{
    struct monitor *monitor = create(service, shard_count, zone);
    monitor->trainer = trainer_start(monitor);
    return monitor;
}

/* FNV-1a, with its bits then mixed, as names often differ only in their last digit. */
size_t monitor_place_asset(struct span asset, size_t shard_count)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < asset.length; i++)
        hash = (hash ^ (unsigned char)asset.data[i]) * UINT64_C(0x100000001b3);
    return (size_t)(((hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15) >> 32) * shard_count >> 32);
}

struct shard *monitor_shard_of(const struct monitor *monitor, const char *asset)
{
    return &monitor->shards[monitor_place_asset(span_of(asset), monitor->shard_count)];
}

void monitor_stop_writers(struct monitor *monitor)
{
    for (size_t i = 0; i < monitor->shard_count; i++)
        shard_stop_writer(&monitor->shards[i]);
}

void monitor_stop(struct monitor *monitor)
{
    /* A fit cannot be interrupted, and everything else is on disk. */
    if (monitor->trainer && !trainer_stop(monitor->trainer)) {
        log_line("stopped, with a training job unfinished");
        _exit(EXIT_SUCCESS);
    }
    stream_stop(monitor->stream);
    for (size_t i = 0; i < monitor->shard_count; i++)
        shard_stop(&monitor->shards[i]);
    store_close(monitor->store); /* last, so that it folds the log into the database */
    free(monitor->shards);
    free(monitor);
}
