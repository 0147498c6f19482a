/* Keeps the current catalog, and reloads it on a thread of its own so that no request waits. */
#pragma once

#include "config/settings.h"
#include "models/catalog.h"

struct registry;

/* Loads the models before it returns. NULL if the folder exists but cannot be read. */
struct registry *registry_start(const struct settings *settings, const char *folder,
                                struct error *error);

/* The current catalog. Any thread. Release it with catalog_unref(). */
struct catalog *registry_acquire(struct registry *registry);

/* The same, after a look at the folder. Any thread but the loop's. */
struct catalog *registry_refresh(struct registry *registry);

/* The same, after keeping a model from serving until a restart, or letting it again. */
struct catalog *registry_set_unloaded(struct registry *registry, const char *name,
                                      bool is_unloaded);

/* Reads every file again. Any thread but the loop's. */
void registry_reload(struct registry *registry);

void registry_stop(struct registry *registry);
