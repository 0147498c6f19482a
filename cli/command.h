/* The commands, and how their flags are parsed and shown. */
#pragma once

#include <stddef.h>

#include "base/error.h"

struct flag {
    const char *name;  /* without its dashes; NULL ends a table */
    const char *value; /* a placeholder such as "DIR", or NULL for a switch */
    const char *help;
};

/* A command line, checked against the command's flags and kept in order. */
struct arguments {
    size_t flag_count, file_count;
    struct {
        const char *name, *value;
    } * flags;
    char **files;
};

/* Flags that a command takes from a table elsewhere. */
enum shared_flags {
    NO_SHARED_FLAGS,
    TABLE_FLAGS, /* and then it reads files */
    SETTING_FLAGS,
};

struct command {
    const char *name;
    const char *usage;
    const char *summary;
    const struct flag *flags, *more_flags[2]; /* the later ones may be NULL */
    enum shared_flags shared;
    const char *operand;  /* what its one argument is, if it takes one and reads no tables */
    size_t more_operands; /* that may follow it */
    void (*print_more_help)(void);
    /* An error with the code ERROR_USAGE gives exit status 2, and any other 1. */
    bool (*run)(const struct arguments *arguments, struct error *error);
};

extern const struct command command_backup, command_change, command_clean, command_cluster,
    command_compare, command_demo, command_fit, command_inspect, command_push, command_report,
    command_score, command_serve, command_token, command_weibull;

/* Parses `argv`, which starts at the command's name, and runs the command or prints its help. */
bool command_run(const struct command *command, int argc, char **argv, struct error *error);

/* The value last given for a flag, "true" for a switch, or NULL. */
const char *arguments_get(const struct arguments *arguments, const char *name);

/* Leaves `value` alone if the flag was not given. */
bool arguments_number(const struct arguments *arguments, const char *name, double low, double high,
                      double *value, struct error *error);

/* Makes an error that starts with a flag's name show it as a flag, and returns false. */
bool arguments_refuse(struct error *error);

/* Prints one line of help. */
void command_print_row(const char *term, const char *help);
