/* The rows that a model learns from, with what the learner must know of their kind. */
#pragma once

#include "models/model.h"
#include "models/training/history.h"

struct training_set {
    const struct model *model; /* the one being trained, with its facts already settled */
    struct input_columns inputs;
    double *target;
    const double *scale; /* the input that the target is a share of, or NULL */
    double *times;       /* the middle of each row's period, or NaN */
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

/*
 * Appends the rows of another set for which `is_taken` is true, or all if that is NULL. A zeroed
 * set takes on the other's kind. An input that only one of them has is missing in the other's rows.
 */
void training_set_append(struct training_set *set, const struct training_set *other,
                         const bool *is_taken);

/* What turns a row's target into kW or W/m². */
static inline double training_set_scale(const struct training_set *set, size_t row)
{
    return set->scale ? set->scale[row] : 1;
}

bool training_set_mostly_has(const struct training_set *set, enum input input);

/* The main input, and then those that `auto` tries unasked, unless too many rows lack them. */
struct input_list training_set_usual_inputs(const struct training_set *set, enum kind kind);

/* Lists the rows that have the inputs. Release it with free(). */
uint32_t *training_set_rows(const struct training_set *set, const struct input_list *list,
                            size_t *count);

void training_set_clear(struct training_set *set);
