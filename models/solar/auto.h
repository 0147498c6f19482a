/* The default model of a diffuse fraction. */
#pragma once

#include "models/training/fit.h"
#include "models/training/trial.h"

/* Chooses among the inputs, or takes them all if the request named them. */
bool solar_auto(struct trials *trials, const struct training_set *set, const struct input_list *all,
                const struct fit_request *request, struct error *error);
