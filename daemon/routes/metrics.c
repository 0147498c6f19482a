/* GET /metrics: the loop's counts, and then what the crew finds in the models and the state. */
#include "daemon/metrics.h"

#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "daemon/cluster/cluster.h"
#include "daemon/crew.h"
#include "daemon/http/tls.h"
#include "daemon/routes/routes.h"

struct scrape {
    struct chore chore;
    struct http_request *request; /* NULL once it is over */
    const struct service *service;
    GString *text;
};

struct fleet_sums {
    double assets, messages, alarms[CAUSE_COUNT];
    struct totals totals;
};

static double resident_bytes(void)
{
    char *text = NULL;
    const char *second =
        g_file_get_contents("/proc/self/statm", &text, NULL, NULL) ? strchr(text, ' ') : NULL;
    double pages = second ? g_ascii_strtod(second, NULL) : 0;
    g_free(text);
    return pages * (double)sysconf(_SC_PAGESIZE);
}

static void write_process(GString *out)
{
    uv_rusage_t usage = {0};
    uv_getrusage(&usage);
    metrics_write_gauge(out, "process_resident_memory_bytes", "Resident memory.", resident_bytes());
    metrics_write_family(out, "process_cpu_seconds_total", "counter",
                         "Processor time, user and system.");
    g_string_append_printf(out, "process_cpu_seconds_total %.3f\n",
                           (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                               (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6);
    metrics_write_family(out, "solvane_build_info", "gauge", "The version that runs.");
    g_string_append(out, "solvane_build_info{version=\"" SOLVANE_VERSION "\"} 1\n");
    if (!isnan(tls_expiry()))
        metrics_write_gauge(out, "solvane_tls_expiry_timestamp_seconds",
                            "When the certificate expires.", tls_expiry());
}

static void write_models(GString *out, struct registry *registry)
{
    struct catalog *catalog = registry_acquire(registry);
    size_t count;
    double serving = 0, errors = 0;
    for (const struct catalog_entry *entry = catalog_entries(catalog, &count); count--; entry++) {
        serving += entry->serving && !entry->is_stock;
        errors += (double)entry->error_count;
    }
    catalog_unref(catalog);
    metrics_write_gauge(out, "solvane_models", "Models that serve, without the stock ones.",
                        serving);
    metrics_write_gauge(out, "solvane_model_errors",
                        "Broken model files, and clashes between models.", errors);
}

static void count_asset(void *context, const struct stored_asset *asset)
{
    struct fleet_sums *sums = context;
    sums->assets += !asset->is_retired;
    totals_add(&sums->totals, &asset->totals, 1);
}

static bool count_alarm(void *sums, const struct stored_alarm *alarm)
{
    ((struct fleet_sums *)sums)->alarms[alarm->alarm.cause]++;
    return true;
}

static bool count_shard(struct shard *shard, struct fleet_sums *sums)
{
    struct error error;
    struct store *store = shard_begin_reading(shard, &error);
    if (!store)
        return error.code == ERROR_MOVED;
    store_each_asset(store, count_asset, sums);
    store_each_alarm(store, &(struct alarm_filter){.only_open = true, .span = ALL_TIME},
                     count_alarm, sums);
    sums->messages += (double)store_count_messages(store);
    return shard_end_reading(shard, store, &error);
}

/* Of the partitions that it holds, in a cluster. Returns whether they can be read and written. */
static bool write_fleet(GString *out, struct monitor *monitor)
{
    struct fleet_sums sums = {0};
    bool is_writable = true;
    for (struct shard *shard = monitor->shards; shard < monitor->shards + monitor->shard_count;
         shard++) {
        if (!count_shard(shard, &sums))
            return false;
        is_writable &= !shard->is_open || !writer_is_failing(shard->writer);
    }
    metrics_write_gauge(out, "solvane_assets", "Assets that are not retired.", sums.assets);
    metrics_write_gauge(out, "solvane_webhook_backlog", "Messages that no receiver has yet taken.",
                        sums.messages);
    metrics_write_family(out, "solvane_open_alarms", "gauge",
                         "Alarms that have not ended, by cause.");
    for (enum cause cause = CAUSE_STOP; cause < CAUSE_COUNT; cause++)
        if (cause < CAUSE_OUTLIER || cause == CAUSE_SILENT)
            g_string_append_printf(out, "solvane_open_alarms{cause=\"%s\"} %.0f\n",
                                   cause_names[cause].data, sums.alarms[cause]);
    metrics_write_family(out, "solvane_lost_kwh", "gauge",
                         "Energy lost in all time, by cause. A correction can lower it.");
    for (size_t i = 0; i < LOSS_COUNT; i++)
        g_string_append_printf(out, "solvane_lost_kwh{cause=\"%s\"} %.3f\n",
                               cause_names[loss_causes[i]].data,
                               sums.totals.of[TOTAL_FIRST_LOSS + i]);
    return is_writable;
}

/* Returns whether every partition has a holder. */
static bool write_cluster(GString *out, struct cluster *cluster)
{
    struct head_count heads = members_count(cluster->members);
    metrics_write_gauge(out, "solvane_cluster_nodes", "Nodes that this one hears, with itself.",
                        (double)heads.nodes);
    metrics_write_gauge(out, "solvane_cluster_partitions_held", "Partitions that this node holds.",
                        (double)heads.held);
    metrics_write_gauge(out, "solvane_cluster_partitions_vacant",
                        "Partitions that no node is known to hold.", (double)heads.vacant);
    metrics_write_family(out, "solvane_cluster_set_aside_total", "counter",
                         "Messages from NATS or MQTT that this node set aside.");
    g_string_append_printf(out, "solvane_cluster_set_aside_total %zu\n",
                           atomic_load(&cluster->set_aside));
    return !heads.vacant;
}

static void gather(void *context)
{
    struct scrape *scrape = context;
    struct monitor *monitor = scrape->service->monitor;
    write_process(scrape->text);
    write_models(scrape->text, scrape->service->registry);
    bool is_sound = monitor && write_fleet(scrape->text, monitor);
    if (scrape->service->cluster)
        is_sound &= write_cluster(scrape->text, scrape->service->cluster);
    metrics_write_gauge(scrape->text, "solvane_state_up", "1 if the state can be read and written.",
                        is_sound);
}

static void finish(void *context)
{
    struct scrape *scrape = context;
    if (scrape->request) {
        struct buffer body = {0};
        buffer_append(&body, scrape->text->str, scrape->text->len);
        http_reply(scrape->request, 200, "text/plain; version=0.0.4; charset=utf-8", &body);
        http_forget_source(scrape->request);
    }
    g_string_free(scrape->text, true);
    free(scrape);
}

static void on_request_over(void *scrape)
{
    ((struct scrape *)scrape)->request = NULL;
}

void route_metrics(struct http_request *request, struct service *service)
{
    static const struct http_source source = {NULL, on_request_over};
    struct scrape *scrape = memory_array(1, sizeof *scrape);
    *scrape = (struct scrape){
        {gather, finish, scrape, .is_urgent = true}, request, service, g_string_new("")};
    metrics_write(service->metrics, scrape->text);
    http_defer(request, &source, scrape);
    crew_submit(service->crew, &scrape->chore);
}
