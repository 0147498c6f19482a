/* The default power curve: a spline, corrected for each input that helps on held-out time. */
#pragma once

#include "models/training/fit.h"
#include "models/training/trial.h"

/* Chooses among the `offered` inputs, or takes them all if the request names its inputs. */
bool wind_auto(struct trials *trials, const struct training_set *set,
               const struct input_list *offered, const struct fit_request *request,
               struct error *error);
