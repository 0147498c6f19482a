/* The tables named on a command line. */
#pragma once

#include "cli/command.h"
#include "proto/body.h"

/* Takes the table flags, and --model if the command has it. */
bool table_file_options(const struct arguments *arguments, struct table_options *options,
                        struct error *error);

/* Appends a whole file, or "-". */
bool table_file_read(struct buffer *text, const char *path, struct error *error);

/*
 * Opens a file, or "-", and says which columns it took. Close the body afterwards, even on
 * failure.
 */
bool table_file_open(struct body *body, const char *path, const struct table_options *options,
                     struct error *error);

/* What to call it in a message. */
const char *table_file_name(const char *path);

/* Fails if the flag names a file to write that the command also reads. */
bool table_file_check_output(const struct arguments *arguments, const char *flag,
                             struct error *error);
