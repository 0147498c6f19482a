/* What a route may use. It belongs to the loop's thread. */
#pragma once

#include <uv.h>

#include "config/settings.h"
#include "daemon/registry.h"

struct service {
    const struct settings *settings;
    uv_loop_t *loop;
    size_t workers; /* threads behind uv_queue_work() */
    struct registry *registry;
    bool stopping;
};
