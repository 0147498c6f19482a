/* A recipe, tried on held-out time and then made into a form. */
#pragma once

#include "models/training/recipe.h"

enum {
    /* Neighbouring rows are alike, so only long blocks show how a model meets new weather. */
    TRIAL_BLOCKS = 5
};

struct trial {
    struct recipe recipe;
    size_t count;
    uint32_t *rows; /* those of the set that have the inputs */
    /* By row of the set, each from a fit that did not see the row's block. */
    double *residuals, *places;
    double widening; /* the share by which the band is to be wider than the residuals show */
};

/* The trials that will be a model's forms, fewest inputs first. Zeroed, it is empty and ready. */
struct trials {
    size_t count;
    struct trial item[MAX_FORMS];
};

/* Cross-validates the recipe on contiguous blocks. Clear the trial afterwards, even on failure. */
bool trial_run(struct trial *trial, const struct training_set *set, const struct recipe *recipe,
               struct error *error);

/* The share by which a trial cuts the held-out error of a `rival` that has no other inputs. */
double trial_gain(const struct trial *trial, const struct trial *rival,
                  const struct training_set *set);

/*
 * Fits on all of the trial's rows, and calibrates the band on its residuals. `seconds` is the time
 * of the fit alone. Clear the form afterwards, even on failure.
 */
bool trial_make_form(const struct trial *trial, const struct training_set *set, struct form *form,
                     double *seconds, struct error *error);

/* Zeroes it, and may be called again. */
void trial_clear(struct trial *trial);
