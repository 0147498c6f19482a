#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "cli/command.h"
#include "models/numeric/kernels.h"

enum {
    EXIT_USAGE = 2
};

static const struct command *const commands[] = {
    &command_fit,     &command_score,  &command_inspect, &command_serve,  &command_push,
    &command_compare, &command_clean,  &command_weibull, &command_change, &command_report,
    &command_token,   &command_backup, &command_cluster, &command_demo,
};

static void print_usage(FILE *out)
{
    (void)fputs("Usage: solvane COMMAND [FLAG]...\n\n"
                "Tells what a wind turbine or a solar station should be reading, and when it is "
                "not.\n\n",
                out);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        (void)fprintf(out, "  %-8s %s\n", commands[i]->name, commands[i]->summary);
    (void)fputs("\n`solvane COMMAND --help` lists a command's flags.\n", out);
}

static int run(int argc, char **argv)
{
    const char *name = argv[0];
    if (!strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help")) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (!strcmp(name, "--version")) {
        puts("solvane " SOLVANE_VERSION);
        return EXIT_SUCCESS;
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        struct error error;
        if (strcmp(name, commands[i]->name) != 0)
            continue;
        if (command_run(commands[i], argc, argv, &error))
            return EXIT_SUCCESS;
        log_error("%s", error.message);
        if (error.code != ERROR_USAGE)
            return EXIT_FAILURE;
        log_line("see `solvane %s --help`", name);
        return EXIT_USAGE;
    }
    log_line("unknown command \"%s\"; see `solvane --help`", name);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    kernels_start();
    parallel_allow(parallel_cores());
    int status = run(argc - 1, argv + 1);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_SUCCESS) {
        log_line("cannot write the output: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    return status;
}
