#include "daemon/cluster/steward.h"

#include "base/log.h"
#include "base/memory.h"
#include "daemon/cluster/inlet.h"
#include "daemon/cluster/routine.h"
#include "daemon/cluster/token_sync.h"

enum {
    REST_PER_LOOK = 20 /* as for the registry's own folder */
};

static const double SYNC_SECONDS = 0.2, FIRST_JOIN_SECONDS = 20;

struct steward {
    struct cluster *cluster;
    struct routine routine;
    struct inlet inlet;
    struct token_sync tokens;
    int64_t served_revision;
    double next_look;
    atomic_bool must_look;
    struct error complaint;
};

struct steward *steward_create(struct cluster *cluster)
{
    struct steward *steward = memory_array(1, sizeof *steward);
    steward->cluster = cluster;
    steward->inlet = (struct inlet){cluster->shelf, cluster->settings->models};
    steward->tokens = (struct token_sync){cluster->bus, cluster->settings->state};
    return steward;
}

/* No request reaches the fleet through a node that does not yet know the tokens. */
static bool join(struct steward *steward, struct error *error)
{
    struct cluster *cluster = steward->cluster;
    char id[CLUSTER_ID_SIZE];
    if (!bus_connect(cluster->bus, error) ||
        !layout_create(cluster->bus, cluster->settings, id, error) ||
        !home_belong(&cluster->home, id, error) || !token_sync_both_ways(&steward->tokens, error) ||
        !shelf_pull(cluster->shelf, BUCKET_NEWEST, error) || !inlet_look(&steward->inlet, error))
        return false;
    /* Time for the keyring to read the tokens, and for other nodes to pull any new models. */
    if (cluster->service || steward->inlet.added)
        g_usleep((gulong)(2 * SYNC_SECONDS * G_USEC_PER_SEC));
    bus_go_live(cluster->bus);
    log_line("joined the cluster as %s", cluster->home.name);
    return true;
}

bool steward_join(struct steward *steward, struct error *error)
{
    double deadline = routine_clock() + FIRST_JOIN_SECONDS;
    bool is_there = bus_connect(steward->cluster->bus, error);
    for (; is_there && routine_clock() < deadline; g_usleep(G_USEC_PER_SEC / 4)) {
        if (join(steward, error))
            return true;
        if (error->code != ERROR_CLUSTER && error->code != ERROR_NOT_FOUND)
            return false;
    }
    if (!is_there && error->code != ERROR_CLUSTER)
        return false;
    routine_complain(&steward->complaint, "join the cluster", error);
    return true;
}

static bool look_if_due(struct steward *steward, struct error *error)
{
    double start = routine_clock(), interval = (double)steward->cluster->settings->reload_interval;
    bool is_due = interval > 0 && start >= steward->next_look;
    if (!atomic_exchange(&steward->must_look, false) && !is_due)
        return true;
    bool is_done = inlet_look(&steward->inlet, error);
    double took = routine_clock() - start;
    steward->next_look = start + CLAMP(REST_PER_LOOK * took, interval, 10 * interval);
    if (!is_done)
        steward->must_look = true;
    return is_done;
}

static double step(void *context)
{
    struct steward *steward = context;
    struct cluster *cluster = steward->cluster;
    struct error error, token_error;
    if (!bus_is_live(cluster->bus)) {
        routine_complain(&steward->complaint, "join the cluster",
                         join(steward, &error) ? NULL : &error);
        if (!bus_is_live(cluster->bus))
            return 1;
    }
    bool has_tokens = token_sync_both_ways(&steward->tokens, &token_error);
    bool has_models = shelf_pull(cluster->shelf, 0, &error) && look_if_due(steward, &error);
    routine_complain(&steward->complaint, "share models and tokens",
                     !has_tokens   ? &token_error
                     : !has_models ? &error
                                   : NULL);
    int64_t revision = shelf_revision(cluster->shelf);
    if (revision != steward->served_revision)
        catalog_unref(registry_refresh(cluster->service->registry));
    steward->served_revision = revision;
    return SYNC_SECONDS;
}

void steward_start(struct steward *steward)
{
    steward->served_revision = -1;
    routine_start(&steward->routine, "steward", step, steward);
}

void steward_look(struct steward *steward)
{
    steward->must_look = true;
}

void steward_stop(struct steward *steward)
{
    routine_free(&steward->routine);
}

void steward_destroy(struct steward *steward)
{
    inlet_clear(&steward->inlet);
    tokens_clear(&steward->tokens.known);
    free(steward);
}
