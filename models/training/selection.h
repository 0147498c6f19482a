/* Chooses a model's forms: the family that was asked for, or the best on held-out time. */
#pragma once

#include "models/training/fit.h"
#include "models/training/training_set.h"

/* Adds the forms to the model, most inputs first, and records the errors of that first one. */
bool selection_add_forms(struct model *model, const struct training_set *set,
                         const struct fit_request *request, struct error *error);
