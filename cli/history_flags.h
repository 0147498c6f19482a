/* The flags of the commands that clean a history, and the rest of a fit request that they share. */
#pragma once

#include "cli/command.h"
#include "proto/fit_options.h"

extern const struct flag history_flags[];
extern const struct flag station_flags[]; /* for the commands that take solar histories too */

/*
 * Also takes --no-clean, --seed, --average, --inputs and a numbered --input-set, if the command has
 * them. The family is `auto`, and there is no prior.
 */
bool history_flags_read(const struct arguments *arguments, struct fit_request *request,
                        struct error *error);

bool history_flags_seed(const struct arguments *arguments, uint64_t *seed, struct error *error);

/* Sets 0 if the flag was not given. */
bool history_flags_average(const struct arguments *arguments, double *seconds, struct error *error);
