#include "cli/settings_flags.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SYSTEM_SETTINGS "/etc/solvane/solvane.conf"
#define SYSTEM_FOLDER "/var/lib/solvane" /* where the service runs */

static const char *file_of(const struct arguments *arguments)
{
    const char *file = arguments_get(arguments, "config");
    file = file ? file : getenv("SOLVANE_CONFIG");
    return file && *file ? file : NULL;
}

static bool read_sources(const struct arguments *arguments, struct settings *settings,
                         struct error *error)
{
    settings_start(settings);
    const char *file = file_of(arguments);
    return (!file || settings_read_file(settings, file, error)) &&
           settings_read_environment(settings, error);
}

bool settings_flags_read(const struct arguments *arguments, struct settings *settings,
                         struct error *error)
{
    if (!read_sources(arguments, settings, error))
        return false;
    for (size_t i = 0; i < arguments->flag_count; i++) {
        const char *name = arguments->flags[i].name;
        if (strcmp(name, "config") != 0 &&
            !settings_set(settings, name, arguments->flags[i].value, error))
            return false;
    }
    return true;
}

bool settings_flags_find_state(const struct arguments *arguments, struct settings *settings,
                               struct error *error)
{
    const char *state = arguments_get(arguments, "state");
    if (!read_sources(arguments, settings, error) ||
        (state && !settings_set(settings, "state", state, error)))
        return false;
    bool is_known =
        settings->state_is_given || file_of(arguments) || access(settings->state, F_OK) == 0;
    if (is_known || access(SYSTEM_SETTINGS, F_OK) != 0)
        return true;
    if (!settings_read_file(settings, SYSTEM_SETTINGS, error))
        return false;
    char *folder = g_canonicalize_filename(settings->state, SYSTEM_FOLDER);
    g_strlcpy(settings->state, folder, sizeof settings->state);
    g_free(folder);
    return true;
}
