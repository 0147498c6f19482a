/* From prepared rows to a model's forms and its record of errors. */
#pragma once

#include "models/training/fit.h"
#include "models/training/training_set.h"

/* The target less the estimate, by row of a set, each by the form that would serve it. */
struct misses {
    double *fitted;   /* before physical limits */
    double *held_out; /* after them, by a fit that did not see the row's block of time */
};

struct misses misses_make(const struct training_set *set);
void misses_free(struct misses *misses);

/* Adds the forms to a model that has none, and sets its errors. */
bool learn_forms(struct model *model, const struct training_set *set,
                 const struct fit_request *request, struct misses *misses, struct error *error);

/* Those of a finished model. They are as good as held out if it was not trained on the set. */
void learn_try_model(const struct model *model, const struct training_set *set,
                     struct misses *misses);

/* Sets the rows used and the errors. */
void learn_record(struct training_record *record, const struct training_set *set,
                  const struct misses *misses, size_t free_parameters);
