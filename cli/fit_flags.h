/* The flags of `solvane fit` that say how to train. */
#pragma once

#include "cli/command.h"
#include "models/training/fit.h"

bool fit_flags_read(const struct arguments *arguments, struct fit_request *request,
                    struct error *error);

/* Lists the families with their options, and the inputs. */
void fit_flags_print_help(void);
