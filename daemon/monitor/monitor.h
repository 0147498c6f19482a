/* Everything that the daemon does with a state folder, started and stopped together. */
#pragma once

#include "daemon/monitor/shard.h"
#include "daemon/monitor/stream.h"

struct monitor {
    struct service *service;
    const struct zone *zone; /* the plant's, or NULL for UTC */
    struct stream *stream;
    struct trainer *trainer;
    size_t shard_count;
    struct shard *shards;
    struct store *store; /* a single daemon's writing connection */
};

/* Takes over the writer's connection, and borrows the zone. NULL on failure. */
struct monitor *monitor_start(struct service *service, struct store *store, const struct zone *zone,
                              struct error *error);

/* For a cluster, which starts each of the shards and its writer. */
struct monitor *monitor_start_sharded(struct service *service, size_t shard_count,
                                      const struct zone *zone);

/* Which of that many an asset belongs to. Stored data depends on it. */
size_t monitor_place_asset(struct span asset, size_t shard_count);

struct shard *monitor_shard_of(const struct monitor *monitor, const char *asset);

/* After the loop has ended, in this order. The second ends the process if a fit is under way. */
void monitor_stop_writers(struct monitor *monitor);
void monitor_stop(struct monitor *monitor);
