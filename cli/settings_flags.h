/* The daemon's settings, as a command gets them. */
#pragma once

#include "cli/command.h"
#include "config/settings.h"

/* From --config, then the environment, then every other flag. */
bool settings_flags_read(const struct arguments *arguments, struct settings *settings,
                         struct error *error);

/*
 * For a command on a daemon's state folder, whose only setting as a flag is --state. If nothing
 * names the folder and there is none here, it is that of the installed service.
 */
bool settings_flags_find_state(const struct arguments *arguments, struct settings *settings,
                               struct error *error);
