/* The rows that a model learns from, with what the learner must know of their kind. */
#pragma once

#include "models/model.h"
#include "models/training/history.h"

struct training_set {
    const struct model *model; /* the one being trained, with its facts already settled */
    struct input_columns inputs;
    double *target;
    /* Ordinary rows that cleaning trimmed. No fit sees them, but the band must allow for them. */
    bool *is_trimmed;
    double resolution;   /* a natural bin width for the main input */
    size_t usual_degree; /* of a polynomial for this kind of curve */
    bool rises;          /* with the main input */
    double least_band;   /* no band is narrower on either side */
    /* Holds a prediction to the physical limits. */
    double (*limit)(const struct model *model, double main_input, double predicted);
};

/* Makes room for every row of the history, and each input that it can give that kind of model. */
void training_set_start(struct training_set *set, enum kind kind, const struct history *history);

/* Copies a row's fields and returns its number. The caller sets the inputs that have no field. */
size_t training_set_add(struct training_set *set, const struct history *history, size_t row,
                        double target);

bool training_set_mostly_has(const struct training_set *set, enum input input);

/* The main input, and then those that `auto` tries unasked, unless too many rows lack them. */
struct input_list training_set_usual_inputs(const struct training_set *set, enum kind kind);

/* Lists the rows that have the inputs. Release it with free(). */
uint32_t *training_set_rows(const struct training_set *set, const struct input_list *list,
                            size_t *count);

void training_set_clear(struct training_set *set);
