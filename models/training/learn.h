/* From prepared rows to a model's forms and its record of errors. */
#pragma once

#include "models/training/fit.h"
#include "models/training/training_set.h"

/*
 * Adds the forms to a model that has none. `residuals` has room for the set's rows, and gets those
 * of the rows used, each by the form that would serve it, before physical limits.
 */
bool learn_forms(struct model *model, const struct training_set *set,
                 const struct fit_request *request, double *residuals, struct error *error);
