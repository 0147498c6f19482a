#include "daemon/metrics.h"

#include "base/memory.h"

/* Any other counts as the last. */
static const unsigned STATUSES[] = {200, 201, 202, 204, 400, 401, 403, 404, 405,
                                    408, 409, 413, 415, 422, 429, 499, 503, 500};
static const double BUCKETS[] = {0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10};

struct route_counts {
    size_t total, by_status[COUNT_OF(STATUSES)], within[COUNT_OF(BUCKETS)];
    double seconds;
};

struct metrics *metrics_create(const struct route *routes)
{
    struct metrics *metrics = memory_array(1, sizeof *metrics);
    metrics->started = (double)g_get_real_time() / G_USEC_PER_SEC;
    metrics->routes = routes;
    while (routes[metrics->route_count].method)
        metrics->route_count++;
    metrics->counts = memory_array(metrics->route_count + 1, sizeof *metrics->counts);
    return metrics;
}

void metrics_destroy(struct metrics *metrics)
{
    free(metrics->counts);
    free(metrics);
}

void metrics_count_request(struct metrics *metrics, const struct route *route, unsigned status,
                           double seconds)
{
    struct route_counts *counts =
        &metrics->counts[route ? (size_t)(route - metrics->routes) : metrics->route_count];
    size_t place = 0;
    while (place + 1 < COUNT_OF(STATUSES) && STATUSES[place] != status)
        place++;
    counts->by_status[place]++;
    counts->total++;
    counts->seconds += seconds;
    for (size_t i = 0; i < COUNT_OF(BUCKETS); i++)
        counts->within[i] += seconds <= BUCKETS[i];
}

void metrics_write_family(GString *out, const char *name, const char *type, const char *help)
{
    g_string_append_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

void metrics_write_gauge(GString *out, const char *name, const char *help, double value)
{
    metrics_write_family(out, name, "gauge", help);
    g_string_append_printf(out, "%s %.15g\n", name, value);
}

#define REQUESTS "solvane_http_requests_total"
#define DURATION "solvane_http_request_duration_seconds"

static void write_statuses(GString *out, const char *labels, const struct route_counts *counts)
{
    for (size_t i = 0; i < COUNT_OF(STATUSES); i++)
        if (counts->by_status[i])
            g_string_append_printf(out, REQUESTS "{%s,code=\"%u\"} %zu\n", labels, STATUSES[i],
                                   counts->by_status[i]);
}

static void write_durations(GString *out, const char *labels, const struct route_counts *counts)
{
    for (size_t i = 0; i < COUNT_OF(BUCKETS); i++)
        g_string_append_printf(out, DURATION "_bucket{%s,le=\"%g\"} %zu\n", labels, BUCKETS[i],
                               counts->within[i]);
    g_string_append_printf(out, DURATION "_bucket{%s,le=\"+Inf\"} %zu\n", labels, counts->total);
    g_string_append_printf(out, DURATION "_sum{%s} %.6f\n", labels, counts->seconds);
    g_string_append_printf(out, DURATION "_count{%s} %zu\n", labels, counts->total);
}

static void write_routes(const struct metrics *metrics, GString *out,
                         void (*write)(GString *out, const char *labels,
                                       const struct route_counts *counts))
{
    for (size_t i = 0; i <= metrics->route_count; i++) {
        const struct route *route = &metrics->routes[i];
        char labels[128];
        text_format(labels, sizeof labels, "method=\"%s\",route=\"%s\"",
                    route->method ? route->method : "other", route->method ? route->path : "other");
        if (metrics->counts[i].total)
            write(out, labels, &metrics->counts[i]);
    }
}

static void write_verdicts(const struct metrics *metrics, GString *out)
{
    const char *const modes[] = {"scored", "stored"};
    const struct tally *tallies[] = {&metrics->scored, &metrics->stored};
    metrics_write_family(out, "solvane_readings_total", "counter", "Verdicts given, by status.");
    for (size_t mode = 0; mode < COUNT_OF(modes); mode++)
        for (enum status status = 0; status < STATUS_COUNT; status++)
            g_string_append_printf(out, "solvane_readings_total{mode=\"%s\",status=\"%s\"} %zu\n",
                                   modes[mode], status_names[status].data,
                                   tallies[mode]->status[status]);
    metrics_write_family(out, "solvane_reading_causes_total", "counter",
                         "Anomalous and unjudged verdicts, by cause.");
    for (size_t mode = 0; mode < COUNT_OF(modes); mode++)
        for (enum cause cause = CAUSE_STOP; cause < CAUSE_SILENT; cause++)
            g_string_append_printf(
                out, "solvane_reading_causes_total{mode=\"%s\",cause=\"%s\"} %zu\n", modes[mode],
                cause_names[cause].data, tallies[mode]->cause[cause]);
}

void metrics_write(const struct metrics *metrics, GString *out)
{
    metrics_write_family(out, REQUESTS, "counter",
                         "Requests that have ended. Code 499 is one that got no reply.");
    write_routes(metrics, out, write_statuses);
    metrics_write_family(out, DURATION, "histogram",
                         "From a request's headers to the end of its reply.");
    write_routes(metrics, out, write_durations);
    write_verdicts(metrics, out);
    metrics_write_gauge(out, "solvane_http_connections", "Open connections.",
                        (double)metrics->connections);
    metrics_write_gauge(out, "solvane_http_queued_requests",
                        "Requests that wait for work to be done.", (double)metrics->queued);
    metrics_write_gauge(out, "solvane_http_in_flight_bytes", "Memory held by requests under way.",
                        (double)metrics->held_bytes);
    metrics_write_gauge(out, "process_start_time_seconds",
                        "When the daemon started, in Unix seconds.", metrics->started);
}
