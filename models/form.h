/* One regression with its band. A model holds several, to fall back on when an input is missing. */
#pragma once

#include "models/band.h"
#include "models/families/family.h"
#include "models/input.h"

struct form {
    const struct family *family;
    struct input_list inputs;
    /*
     * The range that each was trained on. Values are held to it, since no family
     * extrapolates well.
     */
    double low[INPUT_COUNT], high[INPUT_COUNT];
    struct parameters parameters;
    struct form
        *base; /* owned, or NULL: another form, on some of the inputs, whose output is added */
    struct band band;
    void *predictor;
    size_t free_parameters; /* known only where it was trained */
};

/* How many columns a family sees for these inputs. */
size_t form_columns(const struct family *family, const struct input_list *list);

/* What is known of each of those columns. */
void form_effects(const struct form *form, enum effect effects[MAX_COLUMNS]);

/* Sets the ranges from the listed rows. */
void form_measure(struct form *form, const struct input_columns *columns, const uint32_t *rows,
                  size_t count);

/* Checks the parameters and makes the predictor. */
bool form_load(struct form *form, struct error *error);

/* The listed rows as a family sees them. `space` has room for `count` values of each column. */
struct matrix form_encode(const struct form *form, const struct input_columns *columns,
                          const uint32_t *rows, size_t count, double *space);

/*
 * Sets `out[row]` for each listed row, all of which have the form's inputs, and `places[row]` to
 * where along the band it lies. Any thread.
 */
void form_predict(const struct form *form, const struct input_columns *columns,
                  const uint32_t *rows, size_t count, double *out, double *places);

/* A loaded copy of a form that has no base, without its band. */
struct form *form_copy_as_base(const struct form *form);

/* Releases what the form owns. */
void form_clear(struct form *form);
