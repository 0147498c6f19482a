#pragma once

#include "config/settings.h"

/*
 * Serves until SIGTERM or SIGINT, and then lets the requests under way finish. Once it listens it
 * calls `on_ready`, if given, with its URL. Call it once in a process.
 */
bool daemon_run(const struct settings *settings, void (*on_ready)(const char *url),
                struct error *error);
