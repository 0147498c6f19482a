/* Which families a command compares, by its flags. */
#pragma once

#include "cli/command.h"
#include "models/training/comparison.h"

/*
 * Takes whichever of --family, --set, --input-set, --holdout and --against the command has. The
 * plan starts zeroed, and holds a reference to each stock model. Clear it, even on failure.
 */
bool compare_plan_read(const struct arguments *arguments, struct comparison *plan,
                       struct fit_request *request, struct error *error);

/* Fails unless some entrant is ranked. Release `comparison->entrants` with free(). Any thread. */
bool compare_plan_run(const struct comparison *plan, const struct history *history,
                      const struct fit_request *request, struct progress *progress,
                      struct comparison *comparison, struct error *error);

void compare_plan_clear(struct comparison *plan);
