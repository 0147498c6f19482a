/* What a route may use. Only `loop`, `crew`, `metrics` and `stopping` belong to the loop's thread.
 */
#pragma once

#include <uv.h>

#include "config/settings.h"
#include "daemon/registry.h"

struct service {
    const struct settings *settings;
    uv_loop_t *loop;
    size_t workers; /* threads behind uv_queue_work() */
    struct crew *crew;
    struct metrics *metrics;
    struct keyring *keyring;
    struct cluster *cluster; /* NULL for a single daemon */
    const char *models;      /* the folder that it serves from */
    struct registry *registry;
    struct monitor *monitor; /* NULL if there is no state, for this reason: */
    struct error why_stateless;
    bool stopping;
};
