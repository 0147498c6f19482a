#pragma once

#include "config/settings.h"
#include "daemon/monitor/feeder.h"

/* For the demo. */
struct daemon_extras {
    struct feed_source feed;
    void (*on_ready)(const char *url); /* once it listens */
};

/*
 * Serves until SIGTERM or SIGINT, and then lets the requests under way finish. `extras` may be
 * NULL. Call it once in a process.
 */
bool daemon_run(const struct settings *settings, const struct daemon_extras *extras,
                struct error *error);
