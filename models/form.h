/* One regression with its band. A model holds several, to fall back on when an input is missing. */
#pragma once

#include "models/band.h"
#include "models/families/family.h"
#include "models/input.h"

struct form {
    const struct family *family;
    struct input_list inputs;
    /* The range that each was trained on. Values are held to it, since no family extrapolates well.
     */
    double low[INPUT_COUNT], high[INPUT_COUNT];
    struct parameters parameters;
    struct band band;
    void *predictor;
};

/* How many columns a family sees for these inputs. */
size_t form_columns(const struct input_list *list);

/* Checks the parameters and makes the predictor. */
bool form_load(struct form *form, struct error *error);

/* The listed rows as a family sees them. `space` has room for `count` values of each column. */
struct matrix form_encode(const struct form *form, const struct input_columns *columns,
                          const uint32_t *rows, size_t count, double *space);

/* Sets `out[row]` for each listed row, all of which have the form's inputs. Any thread. */
void form_predict(const struct form *form, const struct input_columns *columns,
                  const uint32_t *rows, size_t count, double *out);

/* Releases what the form owns. */
void form_clear(struct form *form);
