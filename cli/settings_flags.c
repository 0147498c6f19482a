#include "cli/settings_flags.h"

#include <stdlib.h>
#include <string.h>

bool settings_flags_read(const struct arguments *arguments, struct settings *settings,
                         struct error *error)
{
    settings_start(settings);
    const char *file = arguments_get(arguments, "config");
    file = file ? file : getenv("SOLVANE_CONFIG");
    if ((file && *file && !settings_read_file(settings, file, error)) ||
        !settings_read_environment(settings, error))
        return false;
    for (size_t i = 0; i < arguments->flag_count; i++) {
        const char *name = arguments->flags[i].name;
        if (strcmp(name, "config") != 0 &&
            !settings_set(settings, name, arguments->flags[i].value, error))
            return false;
    }
    return true;
}
