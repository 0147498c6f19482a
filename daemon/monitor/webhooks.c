#include "daemon/monitor/webhooks.h"

#include <string.h>
#include <time.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/http/client.h"
#include "daemon/queue.h"
#include "proto/json/document.h"

enum {
    MOST_ALARMS = 10000, /* in a message */
    ID_DIGITS = 32,
    TIMEOUT_SECONDS = 15,
    LONGEST_PAUSE = 300,
};

/* Every body opens with its id. */
#define BODY_OPENING "{\"id\":\""

struct courier {
    struct webhooks *webhooks;
    const char *url;
    char *receiver; /* the URL's hash, as it may hold a password */
    struct store *store;
    struct http_client *client;
    GThread *thread;
    struct queue knocks, halts;
    _Atomic int64_t done;      /* the number of the last message delivered or given up */
    int64_t dropping, dropped; /* the writer's: up to which it is deleting them, and has */
};

struct webhooks {
    const struct settings *settings;
    size_t count;
    struct courier couriers[MAX_WEBHOOKS];
    atomic_bool is_halted;
    bool has_gathered; /* in this transaction */
};

static char *sign(const char *secret, long long time, struct span body)
{
    char prefix[32];
    text_format(prefix, sizeof prefix, "%lld.", time);
    GHmac *hmac = g_hmac_new(G_CHECKSUM_SHA256, (const guchar *)secret, strlen(secret));
    g_hmac_update(hmac, (const guchar *)prefix, -1);
    g_hmac_update(hmac, (const guchar *)body.data, (gssize)body.length);
    char *header = g_strconcat("X-Solvane-Signature: sha256=", g_hmac_get_string(hmac), NULL);
    g_hmac_unref(hmac);
    return header;
}

static bool post(struct courier *courier, struct span body, struct error *error)
{
    const char *secret = courier->webhooks->settings->webhook_secret;
    long long now = time(NULL);
    char id[64], stamp[64], *signature = *secret ? sign(secret, now, body) : NULL;
    size_t opening = MIN(sizeof BODY_OPENING - 1, body.length);
    text_format(id, sizeof id, "X-Solvane-Id: %.*s", (int)MIN(ID_DIGITS, body.length - opening),
                body.data + opening);
    text_format(stamp, sizeof stamp, "X-Solvane-Timestamp: %lld", now);
    const char *headers[] = {"Content-Type: application/json", id, stamp, signature, NULL};
    struct http_post request = {courier->url,    headers, body,
                                TIMEOUT_SECONDS, 0,       &courier->webhooks->is_halted};
    long status = http_client_post(courier->client, &request, &(struct buffer){0}, error);
    g_free(signature);
    if (status)
        error_set(error, ERROR_FAILED, "it answered %ld", status);
    return status / 100 == 2;
}

/* Returns false if it was halted first. */
static bool deliver(struct courier *courier, const struct stored_message *message)
{
    const struct webhooks *webhooks = courier->webhooks;
    size_t number = (size_t)(courier - webhooks->couriers) + 1;
    double deadline = message->made + (double)webhooks->settings->webhook_patience;
    struct error error;
    for (int pause = 1; !post(courier, buffer_span(&message->body), &error);
         pause = MIN(2 * pause, LONGEST_PAUSE)) {
        if (atomic_load(&webhooks->is_halted))
            return false;
        if ((double)time(NULL) + pause > deadline) {
            log_error("webhook %zu: %s; giving up on a message", number, error.message);
            break;
        }
        log_warning("webhook %zu: %s; trying again in %d s", number, error.message, pause);
        if (queue_pop(&courier->halts, pause))
            return false;
    }
    return true;
}

static void *work(void *context)
{
    struct courier *courier = context;
    struct stored_message message = {0};
    while (!atomic_load(&courier->webhooks->is_halted)) {
        while (queue_pop(&courier->knocks, 0))
            continue;
        store_begin(courier->store);
        bool is_found = store_next_message(courier->store, courier->receiver, &message);
        bool is_sure = store_end(courier->store, &(struct error){0});
        if (is_found && deliver(courier, &message))
            atomic_store(&courier->done, message.number);
        else if (!atomic_load(&courier->webhooks->is_halted))
            queue_pop(&courier->knocks, is_sure ? LONGEST_PAUSE : 1);
    }
    buffer_free(&message.body);
    return NULL;
}

struct gathering {
    struct store *store;
    json_t *raised, *ended;
};

static void gather_notice(void *context, const char *id, bool is_end)
{
    const struct gathering *gathering = context;
    struct stored_alarm alarm;
    if (store_find_alarm(gathering->store, id, &alarm))
        json_array_append_new(is_end ? gathering->ended : gathering->raised,
                              store_describe_alarm(gathering->store, &alarm));
}

static void gather(struct webhooks *webhooks, struct ledger *ledger)
{
    struct gathering gathering = {ledger->store, json_array(), json_array()};
    store_take_notices(ledger->store, MOST_ALARMS, gather_notice, &gathering);
    char *unique = g_uuid_string_random();
    char *id = g_compute_checksum_for_string(G_CHECKSUM_SHA256, unique, -1);
    struct buffer body = {0};
    document_write(&body,
                   json_pack("{ss# so so so}", "id", id, ID_DIGITS, "time",
                             document_time(ledger->now), "alarms", gathering.raised, "ended",
                             gathering.ended),
                   DOCUMENT_FOR_PEOPLE);
    for (size_t i = 0; i < webhooks->count; i++)
        store_add_message(ledger->store, webhooks->couriers[i].receiver, buffer_span(&body),
                          ledger->now);
    buffer_free(&body);
    g_free(id);
    g_free(unique);
}

void webhooks_before_commit(struct webhooks *webhooks, struct ledger *ledger)
{
    const struct settings *settings = webhooks->settings;
    for (struct courier *at = webhooks->couriers; at < webhooks->couriers + webhooks->count; at++) {
        at->dropping = atomic_load(&at->done);
        /* Messages for a receiver that is no longer in the settings go once they are stale. */
        if (at->dropping > at->dropped)
            store_drop_messages(ledger->store, at->receiver, at->dropping,
                                ledger->now - 2 * (double)settings->webhook_patience);
    }
    webhooks->has_gathered =
        webhooks->count &&
        fabs(ledger->now - store_oldest_notice(ledger->store)) >= (double)settings->webhook_gather;
    if (webhooks->has_gathered)
        gather(webhooks, ledger);
}

void webhooks_after_commit(struct webhooks *webhooks)
{
    for (struct courier *at = webhooks->couriers; at < webhooks->couriers + webhooks->count; at++) {
        at->dropped = at->dropping;
        if (webhooks->has_gathered)
            queue_push(&at->knocks, at);
    }
}

static bool start_courier(struct webhooks *webhooks, const char *url, const char *folder,
                          struct error *error)
{
    struct courier *courier = &webhooks->couriers[webhooks->count++];
    courier->webhooks = webhooks;
    courier->url = url;
    courier->receiver = g_compute_checksum_for_string(G_CHECKSUM_SHA256, url, -1);
    queue_start(&courier->knocks);
    queue_start(&courier->halts);
    courier->client = http_client_open(error);
    courier->store = courier->client ? store_open_reader(folder, error) : NULL;
    courier->thread = courier->store ? g_thread_new("webhook", work, courier) : NULL;
    return courier->thread;
}

struct webhooks *webhooks_start(const struct settings *settings, const char *folder,
                                struct error *error)
{
    struct webhooks *webhooks = memory_array(1, sizeof *webhooks);
    webhooks->settings = settings;

    for (size_t i = 0; i < settings->webhook.count; i++) {
        if (!start_courier(webhooks, settings->webhook.item[i], folder, error)) {
            webhooks_halt(webhooks);
            webhooks_free(webhooks);
            return NULL;
        }
    }
    return webhooks;
}

void webhooks_halt(struct webhooks *webhooks)
{
    atomic_store(&webhooks->is_halted, true);
    for (struct courier *at = webhooks->couriers; at < webhooks->couriers + webhooks->count; at++) {
        queue_push(&at->knocks, at);
        queue_push(&at->halts, at);
        g_clear_pointer(&at->thread, g_thread_join);
    }
}

void webhooks_free(struct webhooks *webhooks)
{
    for (struct courier *at = webhooks->couriers; at < webhooks->couriers + webhooks->count; at++) {
        queue_clear(&at->knocks, NULL);
        queue_clear(&at->halts, NULL);
        store_close(at->store);
        http_client_close(at->client);
        g_free(at->receiver);
    }
    free(webhooks);
}
