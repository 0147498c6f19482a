/* The model file format, as docs/models.md describes it. */
#pragma once

#include <jansson.h>

#include "models/catalog.h"
#include "models/training/row_label.h"

enum {
    MODEL_FORMAT = 1
};

/* Checks the whole text. Returns a model with one reference, or NULL and what is wrong. */
struct model *model_parse(struct span text, const char *name, unsigned version,
                          struct error *error);

/* Everything in the model's file. */
json_t *model_to_json(const struct model *model);

/* The same without the format and the forms, but with the inputs. */
json_t *model_summary(const struct model *model);

/* How many of a history's rows had each label, leaving out those that none had. */
json_t *model_labels(const size_t counts[LABEL_COUNT]);
