#include "daemon/cluster/cluster.h"

#include "base/memory.h"
#include "daemon/cluster/deposits.h"
#include "daemon/cluster/gazette.h"
#include "daemon/cluster/herald.h"
#include "daemon/cluster/import.h"
#include "daemon/cluster/inbox.h"
#include "daemon/cluster/keeper.h"
#include "daemon/cluster/relay.h"
#include "daemon/cluster/shelf.h"
#include "daemon/cluster/steward.h"
#include "daemon/cluster/wire.h"
#include "daemon/crew.h"

struct refresh {
    struct chore chore;
    struct served *served;
};

static void refresh(void *context)
{
    const struct served *served = ((struct refresh *)context)->served;
    struct span rest = buffer_span(&served->request);
    shelf_pull(served->cluster->shelf, (int64_t)wire_word(&rest), &(struct error){0});
    catalog_unref(registry_refresh(served->cluster->service->registry));
}

static void after_refresh(void *context)
{
    calls_answer(((struct refresh *)context)->served, NULL);
    free(context);
}

static void serve_refresh(struct served *served)
{
    struct refresh *job = memory_array(1, sizeof *job);
    *job = (struct refresh){{refresh, after_refresh, job, .is_urgent = true}, served};
    crew_submit(served->cluster->service->crew, &job->chore);
}

void cluster_spread_models(struct cluster *cluster)
{
    uint64_t nodes[MOST_NODES];
    char revision[sizeof(uint64_t)];
    word_store(revision, (uint64_t)shelf_revision(cluster->shelf));
    size_t count = members_list(cluster->members, nodes);
    struct call *calls = memory_array(count, sizeof *calls);
    for (size_t i = 0; i < count; i++)
        calls[i] = (struct call){CALL_REFRESH, NO_PARTITION, nodes[i], {revision, sizeof revision}};
    calls_make(cluster->calls, calls, count);
    for (size_t i = 0; i < count; i++)
        buffer_free(&calls[i].reply);
    free(calls);
}

struct cluster *cluster_open(const struct settings *settings, struct error *error)
{
    struct cluster *cluster = memory_array(1, sizeof *cluster);
    cluster->settings = settings;
    if (home_open(&cluster->home, settings, error) &&
        (cluster->bus = bus_create(settings, error))) {
        cluster->shelf = shelf_create(cluster->bus, cluster->home.models);
        cluster->steward = steward_create(cluster);
        cluster->members = members_create(cluster->bus, settings, cluster->home.name);
        if (steward_join(cluster->steward, error))
            return cluster;
    }
    cluster_close(cluster);
    return NULL;
}

static void on_wish(void *cluster, size_t partition)
{
    writer_wake(((struct cluster *)cluster)->partitions[partition].shard->writer);
}

void cluster_start(struct cluster *cluster, struct service *service, const struct zone *zone,
                   const char *url, void (*serve_errand)(struct served *served))
{
    static call_server *servers[CALL_KINDS] = {
        [CALL_READINGS] = relay_serve,         [CALL_ENTRIES] = deposits_serve_entries,
        [CALL_CHANGE] = deposits_serve_change, [CALL_IMPORT] = importer_serve,
        [CALL_REFRESH] = serve_refresh,
    };
    servers[CALL_QUERY] = servers[CALL_ERRAND] = serve_errand;
    size_t count = cluster->settings->partitions;
    cluster->service = service;
    service->monitor = monitor_start_sharded(service, count, zone);
    cluster->crew = crew_start(service->loop);
    cluster->mailbox = mailbox_open(service->loop);
    cluster->calls = calls_start(cluster, servers);
    cluster->herald = herald_start(cluster->bus, cluster->settings);
    cluster->gazette = gazette_start(cluster->bus, cluster->mailbox, service->monitor->stream);
    cluster->partitions = memory_array(count, sizeof *cluster->partitions);
    for (size_t i = 0; i < count; i++)
        partition_start(&cluster->partitions[i], cluster, i);
    members_start(cluster->members, url, on_wish, cluster);
    cluster->inbox = inbox_start(cluster);
    cluster->importer = importer_start(cluster);
    steward_start(cluster->steward);
}

void cluster_leave(struct cluster *cluster)
{
    cluster->is_leaving = true;
    members_leave(cluster->members);
}

void cluster_stop(struct cluster *cluster)
{
    size_t count = cluster->settings->partitions;
    calls_stop(cluster->calls);
    crew_stop(cluster->crew);
    members_stop(cluster->members);
    for (size_t i = 0; i < count; i++)
        keeper_stop(cluster->partitions[i].keeper);
    monitor_stop_writers(cluster->service->monitor);
    members_say_gone(cluster->members);
    herald_stop(cluster->herald);
    inbox_stop(cluster->inbox);
    importer_stop(cluster->importer);
    gazette_stop(cluster->gazette);
    steward_stop(cluster->steward);
    g_clear_pointer(&cluster->service->monitor, monitor_stop);
    for (size_t i = 0; i < count; i++)
        partition_stop(&cluster->partitions[i]);
    free(cluster->partitions);
    calls_destroy(cluster->calls);
    mailbox_destroy(cluster->mailbox);
}

void cluster_close(struct cluster *cluster)
{
    g_clear_pointer(&cluster->members, members_destroy);
    g_clear_pointer(&cluster->steward, steward_destroy);
    g_clear_pointer(&cluster->shelf, shelf_destroy);
    g_clear_pointer(&cluster->bus, bus_destroy);
    home_close(&cluster->home);
    free(cluster);
}
