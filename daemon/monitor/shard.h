/*
 * A database with its writer, its ledger and its webhooks. A single daemon has one, and a cluster's
 * node has one for each partition, which is open while the node holds that.
 */
#pragma once

#include "daemon/monitor/webhooks.h"
#include "daemon/monitor/writer.h"
#include "daemon/queue.h"

/* A partition's part in the writer's work. Each is called on the writer's thread. */
struct shard_host {
    void *context;
    void (*prepare)(void *context); /* between transactions, when it may open or close the shard */
    void (*before_commit)(void *context, struct ledger *ledger);
    void (*after_commit)(void *context, struct ledger *ledger);
    void (*after_failure)(void *context, const struct error *error);
};

struct shard {
    struct writer *writer;
    atomic_bool is_open;

    /* Its own. */
    struct monitor *monitor;
    char *folder;
    struct shard_host host; /* zeroed for a single daemon's */
    struct ledger ledger;
    struct webhooks *webhooks;
    uv_rwlock_t reading;
    struct queue spare_readers;
    double clock_checked;
};

/* It is closed, and has no writer yet. `host` may be NULL. */
void shard_start(struct shard *shard, struct monitor *monitor, const char *folder,
                 const struct shard_host *host);
void shard_start_writer(struct shard *shard);

/* For the writer's thread, or while there is none. The store is borrowed until it is closed. */
bool shard_open(struct shard *shard, struct store *store, struct error *error);
void shard_close(struct shard *shard);

/* Waits for a closed shard's readers, and closes their connections. */
void shard_drop_readers(struct shard *shard);

/* A connection that sees one moment, or NULL. Any thread. */
struct store *shard_begin_reading(struct shard *shard, struct error *error);

/* Gives it back, on the same thread. Returns false, with the error set, only if it has failed. */
bool shard_end_reading(struct shard *shard, struct store *store, struct error *error);

/* After the loop has ended. It makes one last commit, and closes. */
void shard_stop_writer(struct shard *shard);

/* Once nothing reads it. */
void shard_stop(struct shard *shard);
