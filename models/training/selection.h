/* Chooses a model's forms: the family that was asked for, or the best on held-out time. */
#pragma once

#include "models/training/fit.h"
#include "models/training/trial.h"

/* Clear each of the trials afterwards, even on failure. */
bool selection_run(struct trials *trials, const struct training_set *set,
                   const struct fit_request *request, struct error *error);
