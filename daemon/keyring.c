#include "daemon/keyring.h"

#include <gnutls/gnutls.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/queue.h"

struct mark {
    uint64_t inode, size;
    struct timespec changed;
};

struct keyring {
    const struct settings *settings;
    atomic_bool is_locked;
    atomic_uint edition;
    GThread *thread;
    struct queue stop;

    /* The thread's own. */
    char *path;
    struct mark listed_mark, given_mark;

    uv_mutex_t lock; /* over the rest */
    struct tokens listed;
    struct bearer given; /* by the settings; its role is ROLE_NONE if there is none */
};

static bool has_changed(const char *path, struct mark *mark)
{
    struct stat status;
    struct mark before = *mark;
    *mark = *path && stat(path, &status) == 0
                ? (struct mark){status.st_ino, (uint64_t)status.st_size, status.st_ctim}
                : (struct mark){0};
    return memcmp(&before, mark, sizeof before) != 0;
}

static void announce(struct keyring *keyring, bool has_token)
{
    if (has_token)
        atomic_store(&keyring->is_locked, true);
    atomic_fetch_add(&keyring->edition, 1);
}

static bool load_listed(struct keyring *keyring, struct error *error)
{
    struct tokens fresh = {0};
    if (!tokens_load(&fresh, keyring->settings->state, error))
        return false;
    uv_mutex_lock(&keyring->lock);
    tokens_clear(&keyring->listed);
    keyring->listed = fresh;
    uv_mutex_unlock(&keyring->lock);
    announce(keyring, fresh.count);
    return true;
}

static bool load_given(struct keyring *keyring, struct error *error)
{
    char secret[BEARER_SECRET_SIZE];
    if (!bearer_take_secret(keyring->settings->token, keyring->settings->token_file, secret, error))
        return false;
    struct bearer fresh = {GIVEN_TOKEN, *secret ? ROLE_ADMIN : ROLE_NONE, .revoked = NAN};
    bearer_hash(span_of(secret), fresh.hash);
    uv_mutex_lock(&keyring->lock);
    keyring->given = fresh;
    uv_mutex_unlock(&keyring->lock);
    announce(keyring, *secret);
    return true;
}

static void reload(struct keyring *keyring,
                   bool (*load)(struct keyring *keyring, struct error *error))
{
    struct error error;
    if (load(keyring, &error)) {
        log_line("the tokens have changed");
        return;
    }
    /* Someone meant there to be one. */
    announce(keyring, true);
    log_error("%s; the tokens stay as they were", error.message);
}

static void *watch(void *context)
{
    struct keyring *keyring = context;
    while (!queue_pop(&keyring->stop, (double)KEYRING_LOOK_MICROSECONDS / G_USEC_PER_SEC)) {
        if (has_changed(keyring->path, &keyring->listed_mark))
            reload(keyring, load_listed);
        if (has_changed(keyring->settings->token_file, &keyring->given_mark))
            reload(keyring, load_given);
    }
    return NULL;
}

struct keyring *keyring_start(const struct settings *settings, struct error *error)
{
    struct keyring *keyring = memory_array(1, sizeof *keyring);
    keyring->settings = settings;
    keyring->path = g_build_filename(settings->state, TOKENS_FILE, NULL);
    uv_mutex_init(&keyring->lock);
    queue_start(&keyring->stop);
    has_changed(keyring->path, &keyring->listed_mark);
    has_changed(settings->token_file, &keyring->given_mark);
    if (load_listed(keyring, error) && load_given(keyring, error)) {
        keyring->thread = g_thread_new("keyring", watch, keyring);
        return keyring;
    }
    keyring_stop(keyring);
    return NULL;
}

void keyring_stop(struct keyring *keyring)
{
    queue_push(&keyring->stop, keyring);
    if (keyring->thread)
        g_thread_join(keyring->thread);
    queue_clear(&keyring->stop, NULL);
    uv_mutex_destroy(&keyring->lock);
    tokens_clear(&keyring->listed);
    g_free(keyring->path);
    free(keyring);
}

bool keyring_is_locked(const struct keyring *keyring)
{
    return atomic_load(&keyring->is_locked);
}

unsigned keyring_edition(const struct keyring *keyring)
{
    return atomic_load(&keyring->edition);
}

/* Every hash is compared in full. A listed token keeps its own role even if the settings give it
 * too. */
void keyring_identify(struct keyring *keyring, struct bearer *token)
{
    uv_mutex_lock(&keyring->lock);
    const struct bearer *found = NULL;
    for (size_t i = 0; i <= keyring->listed.count; i++) {
        const struct bearer *known = i ? &keyring->listed.items[i - 1] : &keyring->given;
        found = gnutls_memcmp(known->hash, token->hash, BEARER_HASH_BYTES) ? found : known;
    }
    token->role = found && isnan(found->revoked) ? found->role : ROLE_NONE;
    g_strlcpy(token->name, found && token->role ? found->name : "", sizeof token->name);
    uv_mutex_unlock(&keyring->lock);
}
