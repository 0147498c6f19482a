/* Keeps the current catalog, and reloads it on a thread of its own so that no request waits. */
#pragma once

#include "config/settings.h"
#include "models/catalog.h"

struct registry;

/* Loads the models before it returns. NULL if the folder exists but cannot be read. */
struct registry *registry_start(const struct settings *settings, struct error *error);

/* The current catalog. Any thread. Release it with catalog_unref(). */
struct catalog *registry_acquire(struct registry *registry);

/* The same, after a look at the folder. Any thread but the loop's. */
struct catalog *registry_refresh(struct registry *registry);

/* Asks for every file to be read again, soon. Any thread. */
void registry_reload(struct registry *registry);

void registry_stop(struct registry *registry);
