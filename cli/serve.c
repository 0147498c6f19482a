#include <stdio.h>

#include "cli/settings_flags.h"
#include "daemon/daemon.h"

static const struct flag flags[] = {
    {"config", "FILE", "a file of settings (default: $SOLVANE_CONFIG, or none)"},
    {0},
};

static void print_more_help(void)
{
    puts("\nA flag (--max-body) wins over a variable (SOLVANE_MAX_BODY), which wins over the file\n"
         "(max_body). SIGHUP reloads the models and the certificate; SIGTERM and SIGINT stop it.");
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct settings settings;
    return settings_flags_read(arguments, &settings, error) && daemon_run(&settings, NULL, error);
}

const struct command command_serve = {
    .name = "serve",
    .usage = "[--models DIR] [--state DIR] [FLAG]...",
    .summary = "Judge, store and watch readings over HTTP",
    .flags = flags,
    .shared = SETTING_FLAGS,
    .print_more_help = print_more_help,
    .run = run,
};
