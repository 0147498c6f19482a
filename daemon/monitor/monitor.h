/* Everything that the daemon does with a state folder, started and stopped together. */
#pragma once

#include "daemon/monitor/stream.h"
#include "daemon/monitor/webhooks.h"
#include "daemon/monitor/writer.h"
#include "daemon/queue.h"

struct monitor {
    struct service *service;
    const struct zone *zone; /* the plant's, or NULL for UTC */
    struct writer *writer;
    struct stream *stream;
    struct trainer *trainer;

    /* Its own. */
    struct ledger ledger;
    struct webhooks *webhooks;
    struct queue spare_readers;
    double clock_checked;
};

/* Takes over the writer's connection, and borrows the zone. NULL on failure. */
struct monitor *monitor_start(struct service *service, struct store *store, const struct zone *zone,
                              struct error *error);

/* A connection that sees one moment, or NULL. Any thread. */
struct store *monitor_begin_reading(struct monitor *monitor, struct error *error);

/* Gives it back. Returns false, with the error set, only if it has failed. */
bool monitor_end_reading(struct monitor *monitor, struct store *store, struct error *error);

/* After the loop has ended. */
void monitor_stop(struct monitor *monitor);
