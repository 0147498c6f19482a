/* The tables named on a command line. */
#pragma once

#include "cli/command.h"
#include "proto/body.h"

/* Takes the table flags, and --model if the command has it. */
bool table_file_options(const struct arguments *arguments, struct table_options *options,
                        struct error *error);

/* Opens a file, or "-", and says which columns it took. Close the body afterwards, even on failure.
 */
bool table_file_open(struct body *body, const char *path, const struct table_options *options,
                     struct error *error);

/* What to call it in a message. */
const char *table_file_name(const char *path);
