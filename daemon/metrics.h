/* What the loop counts, for Prometheus. It is for the loop's thread. */
#pragma once

#include <glib.h>

#include "daemon/http/request.h"
#include "proto/scoring.h"

struct metrics {
    size_t connections, queued, held_bytes; /* now */
    struct tally scored, stored;
    double started;
    const struct route *routes;
    size_t route_count;
    struct route_counts *counts; /* for each route, and then for requests that have none */
};

struct metrics *metrics_create(const struct route *routes);
void metrics_destroy(struct metrics *metrics);

void metrics_count_request(struct metrics *metrics, const struct route *route, unsigned status,
                           double seconds);

/* These append Prometheus's text format. No label's value comes from a user. */
void metrics_write(const struct metrics *metrics, GString *out);

/* Any thread. `name` is the whole name. */
void metrics_write_family(GString *out, const char *name, const char *type, const char *help);
void metrics_write_gauge(GString *out, const char *name, const char *help, double value);
