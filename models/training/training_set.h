/* The rows that a model learns from, with what the learner must know of their kind. */
#pragma once

#include "models/model.h"
#include "models/training/history.h"

struct training_set {
    const struct model *model; /* the one being trained, with its facts already settled */
    struct input_columns inputs;
    double *target;
    double resolution;   /* a natural bin width for the main input */
    size_t usual_degree; /* of a polynomial for this kind of curve */
    double least_band;   /* no band is narrower on either side */
    /* Holds a prediction to the physical limits. */
    double (*limit)(const struct model *model, double main_input, double predicted);
};

/* Makes room for every row of the history, and each input that it can give the model's kind. */
void training_set_start(struct training_set *set, const struct model *model,
                        const struct history *history);

/* Copies a row's fields and returns its number. The caller sets the inputs that are worked out. */
size_t training_set_add(struct training_set *set, const struct history *history, size_t row,
                        double target);

void training_set_clear(struct training_set *set);
