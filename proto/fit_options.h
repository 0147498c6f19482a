/* What a user may ask of a fit: the same words serve as flags and as a job's parameters. */
#pragma once

#include "models/training/fit.h"

/* The names of those that take one value and stand alone, as "rated-power". NULL ends it. */
extern const char *const fit_option_names[];

/* Sets one of those. The message of an error starts with the name. */
bool fit_options_set(struct fit_request *request, const char *name, const char *text,
                     struct error *error);

/* Sets `family` to one that can be trained, or to NULL for "auto". */
bool fit_options_find_family(struct span name, const struct family **family, struct error *error);

/* Checks that the request's family can take its inputs. */
bool fit_options_check(const struct fit_request *request, struct error *error);

/* The names of the inputs that those kinds of model can take. */
void fit_options_list_inputs(unsigned kinds, char *list, size_t size);
