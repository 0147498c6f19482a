/* Stores readings that come from within the program, as the demo's do. For the loop's thread. */
#pragma once

#include "base/buffer.h"
#include "daemon/service.h"

struct feed_source {
    void *context;
    uint64_t interval_ms;
    /* Appends the readings that are due, as NDJSON. */
    void (*take)(void *context, struct buffer *lines);
};

struct feeder;

/* It returns once the first of them are stored. The service has a monitor. */
struct feeder *feeder_start(struct service *service, const struct feed_source *source);

/* After the loop has ended. */
void feeder_stop(struct feeder *feeder);
