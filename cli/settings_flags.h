/* The daemon's settings, as a command gets them. */
#pragma once

#include "cli/command.h"
#include "config/settings.h"

/* From --config, then the environment, then every other flag. */
bool settings_flags_read(const struct arguments *arguments, struct settings *settings,
                         struct error *error);
