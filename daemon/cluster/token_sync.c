/* The keys are token.HASH and revoked.HASH, so that a node that is behind undoes nothing. */
#include "daemon/cluster/token_sync.h"

#include <glib.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

static struct bearer *find(const struct tokens *tokens, const struct bearer *like)
{
    for (size_t i = 0; i < tokens->count; i++)
        if (memcmp(tokens->items[i].hash, like->hash, BEARER_HASH_BYTES) == 0)
            return &tokens->items[i];
    return NULL;
}

static bool is_news(const struct tokens *tokens, const struct bearer *token)
{
    const struct bearer *known = find(tokens, token);
    return !known || (isnan(known->revoked) && !isnan(token->revoked));
}

static bool merge(struct tokens *tokens, const struct bearer *token)
{
    if (!is_news(tokens, token))
        return false;
    struct bearer *known = find(tokens, token);
    if (known)
        known->revoked = token->revoked;
    else
        tokens_add(tokens, token);
    return true;
}

static bool take_entry(void *known, const char *key, json_t *value, struct error *error)
{
    struct bearer token;
    if ((g_str_has_prefix(key, "token.") || g_str_has_prefix(key, "revoked.")) &&
        bearer_from_json(value, &token, error))
        merge(known, &token);
    return true;
}

static bool put(struct token_sync *sync, const struct bearer *token, struct error *error)
{
    json_t *value = bearer_to_json(token);
    char key[SUBJECT_SIZE];
    text_format(key, sizeof key, "%s.%s", isnan(token->revoked) ? "token" : "revoked",
                json_string_value(json_object_get(value, "sha256")));
    bool is_put = bucket_put(sync->bus, key, value, false, &(int64_t){0}, error);
    if (is_put)
        merge(&sync->known, token);
    return is_put;
}

/* `lacks` gets whether the folder lacks any of the cluster's. */
static bool push(struct token_sync *sync, bool *lacks, struct error *error)
{
    struct tokens own = {0};
    bool is_done = bucket_pull(sync->bus, &sync->seen, sync->seen ? 0 : BUCKET_NEWEST, take_entry,
                               &sync->known, error) &&
                   tokens_load(&own, sync->folder, error);
    for (size_t i = 0; is_done && i < own.count; i++)
        is_done = !is_news(&sync->known, &own.items[i]) || put(sync, &own.items[i], error);
    for (size_t i = 0; i < sync->known.count; i++)
        *lacks |= is_news(&own, &sync->known.items[i]);
    tokens_clear(&own);
    return is_done;
}

bool token_sync_push(struct token_sync *sync, struct error *error)
{
    return push(sync, &(bool){false}, error);
}

bool token_sync_both_ways(struct token_sync *sync, struct error *error)
{
    bool lacks = false;
    if (!push(sync, &lacks, error))
        return false;
    int lock = lacks ? tokens_lock(sync->folder, error) : -1;
    if (lock < 0)
        return !lacks;
    struct tokens own = {0};
    bool is_loaded = tokens_load(&own, sync->folder, error);
    for (size_t i = 0; i < sync->known.count; i++)
        merge(&own, &sync->known.items[i]);
    bool is_done = is_loaded && tokens_save(&own, sync->folder, error);
    tokens_clear(&own);
    close(lock);
    return is_done;
}
