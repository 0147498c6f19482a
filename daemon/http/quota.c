#include "base/memory.h"
#include "daemon/http/internal.h"

enum {
    MOST_CLIENTS = 65536, /* the rest share one quota */
    BURST_MS = 2000,      /* so much of the rate may be spent at once */
};

struct quota *quota_of(struct http_server *server, const char *client)
{
    struct quota *quota = g_hash_table_lookup(server->quotas, client);
    if (!quota && g_hash_table_size(server->quotas) >= MOST_CLIENTS)
        quota = g_hash_table_lookup(server->quotas, client = "");
    if (!quota) {
        quota = memory_array(1, sizeof *quota);
        g_strlcpy(quota->client, client, sizeof quota->client);
        g_hash_table_insert(server->quotas, quota->client, quota);
    }
    return quota;
}

bool quota_spend(struct http_server *server, const char *client, struct error *error)
{
    size_t rate = server->service->settings->max_rate;
    struct quota *quota = quota_of(server, client);
    double now = (double)uv_now(server->service->loop);
    if (quota->full_at - now >= BURST_MS)
        return error_fail(error, ERROR_TOO_MANY,
                          "a client may send %zu requests a second; "
                          "slow down, or send readings in batches",
                          rate);
    quota->full_at = MAX(quota->full_at, now) + 1000 / (double)rate;
    return true;
}

static gboolean is_unused(void *client, void *value, void *now)
{
    const struct quota *quota = value;
    (void)client;
    return !quota->connections && quota->full_at <= *(double *)now;
}

void quota_prune(struct http_server *server)
{
    g_hash_table_foreach_remove(server->quotas, is_unused,
                                &(double){(double)uv_now(server->service->loop)});
}
