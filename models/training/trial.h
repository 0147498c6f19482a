/* One family on one list of inputs: tried on held-out time, and then made into a form. */
#pragma once

#include "models/training/training_set.h"

struct recipe {
    const struct family *family;
    struct options options;
    struct input_list inputs;
    uint64_t seed;
};

struct trial {
    struct recipe recipe;
    size_t count;
    uint32_t *rows;    /* those of the set that have the inputs */
    double *residuals; /* by row of the set, each from a fit that did not see the row's block */
};

/* Cross-validates the recipe on contiguous blocks. Clear the trial afterwards, even on failure. */
bool trial_run(struct trial *trial, const struct training_set *set, const struct recipe *recipe,
               struct error *error);

/* The trial's held-out error on the rows of `on`, whose inputs must include its own. */
double trial_rmse(const struct trial *trial, const struct trial *on);

/* Fits on all of the trial's rows, calibrates the band on its residuals, and records the errors. */
bool trial_make_form(const struct trial *trial, const struct training_set *set, struct form *form,
                     struct training_record *record, struct error *error);

void trial_clear(struct trial *trial);
