#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "daemon/daemon.h"

static const struct flag flags[] = {
    {"config", "FILE", "a file of settings (default: $SOLVANE_CONFIG, or none)"},
    {0},
};

static void print_more_help(void)
{
    puts("\nA flag (--max-body) wins over a variable (SOLVANE_MAX_BODY), which wins over the file\n"
         "(max_body). SIGHUP reloads the models; SIGTERM and SIGINT stop the daemon.");
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct settings settings;
    settings_start(&settings);
    const char *file = arguments_get(arguments, "config");
    file = file ? file : getenv("SOLVANE_CONFIG");
    if ((file && *file && !settings_read_file(&settings, file, error)) ||
        !settings_read_environment(&settings, error))
        return false;
    for (size_t i = 0; i < arguments->flag_count; i++) {
        const char *name = arguments->flags[i].name;
        if (strcmp(name, "config") != 0 &&
            !settings_set(&settings, name, arguments->flags[i].value, error))
            return false;
    }
    return daemon_run(&settings, NULL, error);
}

const struct command command_serve = {
    .name = "serve",
    .usage = "[--models DIR] [FLAG]...",
    .summary = "Score readings over HTTP",
    .flags = flags,
    .shared = SETTING_FLAGS,
    .print_more_help = print_more_help,
    .run = run,
};
