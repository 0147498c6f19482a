/* The tables named on a command line. */
#pragma once

#include "cli/command.h"
#include "proto/table/table.h"

/* Takes the table flags, and --model if the command has it. */
bool table_file_options(const struct arguments *arguments, struct table_options *options,
                        struct error *error);

/* Opens a file, or "-", and says on standard error how it will be read. */
struct table *table_file_open(const char *path, const struct table_options *options,
                              struct error *error);

/* As table_open() for that path's source, and without a word. */
struct table *table_file_take(struct source *source, const char *path,
                              const struct table_options *options, struct error *error);

/* What to call it in a message. */
const char *table_file_name(const char *path);

/* Fails if the flag names a file to write that the command also reads. */
bool table_file_check_output(const struct arguments *arguments, const char *flag,
                             struct error *error);
