#include "daemon/registry.h"

#include <glib.h>
#include <string.h>
#include <uv.h>

#include "base/log.h"
#include "base/memory.h"
#include "proto/model/model_loader.h"

enum {
    REST_PER_SCAN = 20 /* a very large folder is looked at less often, to cost 5% of a processor */
};

struct registry {
    uint64_t interval_ns;
    uv_thread_t thread;

    uv_mutex_t scanning; /* over these two */
    struct model_loader *loader;
    struct error folder_fault; /* the last one logged, or empty */

    uv_mutex_t lock; /* over the rest */
    uv_cond_t wake;
    struct catalog *catalog;
    bool stopping;
};

static bool has_error(const struct catalog_entry *entry, const char *message)
{
    for (size_t i = 0; entry && i < entry->error_count; i++)
        if (strcmp(entry->errors[i], message) == 0)
            return true;
    return false;
}

/* At the start there is no catalog `before`, and only errors are worth a line each. */
static void log_changes(const struct catalog *before, const struct catalog *after)
{
    size_t count;
    const struct catalog_entry *entry = catalog_entries(after, &count);
    for (; count--; entry++) {
        const struct catalog_entry *old =
            before ? catalog_entry(before, span_of(entry->name)) : NULL;
        for (size_t i = 0; i < entry->error_count; i++)
            if (!has_error(old, entry->errors[i]))
                log_error("model %s: %s", entry->name, entry->errors[i]);
        if (before && entry->serving && !entry->is_stock &&
            (!old || old->serving != entry->serving))
            log_line("model %s: serving version %u", entry->name, entry->serving->version);
    }
    for (entry = before ? catalog_entries(before, &count) : NULL; entry && count--; entry++) {
        const struct catalog_entry *now = catalog_entry(after, span_of(entry->name));
        if (entry->serving && (!now || !now->serving))
            log_line("model %s: no longer served", entry->name);
    }
}

static void publish(struct registry *registry)
{
    struct catalog *after = catalog_ref(model_loader_catalog(registry->loader));
    uv_mutex_lock(&registry->lock);
    struct catalog *before = registry->catalog;
    registry->catalog = after;
    uv_mutex_unlock(&registry->lock);
    log_changes(before, after);
    catalog_unref(before);
}

/* Returns whether the catalog changed. */
static bool scan(struct registry *registry, bool reread)
{
    struct error fault = {0};
    bool changed;
    uv_mutex_lock(&registry->scanning);
    if (!model_loader_scan(registry->loader, reread, &changed, &fault) &&
        strcmp(fault.message, registry->folder_fault.message) != 0)
        log_error("%s; the models already loaded keep serving", fault.message);
    registry->folder_fault = fault;
    if (changed)
        publish(registry);
    uv_mutex_unlock(&registry->scanning);
    return changed;
}

static void watch(void *context)
{
    struct registry *registry = context;
    uint64_t rest_ns = 0;
    uv_mutex_lock(&registry->lock);
    while (!registry->stopping) {
        if (registry->interval_ns)
            uv_cond_timedwait(&registry->wake, &registry->lock,
                              MAX(rest_ns, registry->interval_ns));
        else
            uv_cond_wait(&registry->wake, &registry->lock);
        if (registry->stopping || !registry->interval_ns)
            continue;
        uv_mutex_unlock(&registry->lock);
        uint64_t start = uv_hrtime();
        bool changed = scan(registry, false);
        rest_ns = changed ? 0 : (uv_hrtime() - start) * REST_PER_SCAN;
        uv_mutex_lock(&registry->lock);
    }
    uv_mutex_unlock(&registry->lock);
}

static void destroy(struct registry *registry)
{
    catalog_unref(registry->catalog);
    model_loader_destroy(registry->loader);
    uv_cond_destroy(&registry->wake);
    uv_mutex_destroy(&registry->lock);
    uv_mutex_destroy(&registry->scanning);
    free(registry);
}

static bool load_first(struct registry *registry, struct error *error)
{
    bool changed;
    if (!model_loader_scan(registry->loader, false, &changed, error)) {
        if (error->code != ERROR_NOT_FOUND)
            return false;
        log_line("%s; serving the stock models until it appears", error->message);
        registry->folder_fault = *error;
    }
    publish(registry);
    return true;
}

struct registry *registry_start(const struct settings *settings, const char *folder,
                                struct error *error)
{
    struct registry *registry = memory_array(1, sizeof *registry);
    registry->interval_ns = settings->reload_interval * UINT64_C(1000000000);
    registry->loader = model_loader_create(folder, settings->versions_loaded);
    uv_mutex_init(&registry->lock);
    uv_mutex_init(&registry->scanning);
    uv_cond_init(&registry->wake);
    if (load_first(registry, error) &&
        (uv_thread_create(&registry->thread, watch, registry) == 0 ||
         error_fail(error, ERROR_FAILED, "cannot start a thread to reload models")))
        return registry;
    destroy(registry);
    return NULL;
}

struct catalog *registry_acquire(struct registry *registry)
{
    uv_mutex_lock(&registry->lock);
    struct catalog *catalog = catalog_ref(registry->catalog);
    uv_mutex_unlock(&registry->lock);
    return catalog;
}

struct catalog *registry_refresh(struct registry *registry)
{
    scan(registry, false);
    return registry_acquire(registry);
}

struct catalog *registry_set_unloaded(struct registry *registry, const char *name, bool is_unloaded)
{
    uv_mutex_lock(&registry->scanning);
    model_loader_set_unloaded(registry->loader, name, is_unloaded);
    publish(registry);
    uv_mutex_unlock(&registry->scanning);
    return registry_acquire(registry);
}

void registry_reload(struct registry *registry)
{
    scan(registry, true);
}

void registry_stop(struct registry *registry)
{
    uv_mutex_lock(&registry->lock);
    registry->stopping = true;
    uv_cond_signal(&registry->wake);
    uv_mutex_unlock(&registry->lock);
    uv_thread_join(&registry->thread);
    destroy(registry);
}
