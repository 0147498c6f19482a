/*
 * The flags of every command that cleans a history, and the rest of a fit request that they
 * share.
 */
#pragma once

#include "cli/command.h"
#include "models/training/fit.h"

extern const struct flag history_flags[];

/* Also takes --no-clean, --seed and --inputs, if the command has them. The family is `auto`. */
bool history_flags_read(const struct arguments *arguments, struct fit_request *request,
                        struct error *error);

bool history_flags_seed(const struct arguments *arguments, uint64_t *seed, struct error *error);

/* The names of the inputs that those kinds of model can take. */
void history_flags_list_inputs(unsigned kinds, char *list, size_t size);
