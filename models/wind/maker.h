/* A model from a maker's table of speed and power, for a turbine with no history. */
#pragma once

#include "models/model.h"
#include "models/training/history.h"
#include "models/wind/survey.h"

/* `lines` has each row's line in its file, for messages. Returns a model with no name, or NULL. */
struct model *maker_model(const struct history *table, const size_t *lines,
                          const struct nameplate *nameplate, struct error *error);
