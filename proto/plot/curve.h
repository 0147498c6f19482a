#pragma once

#include <jansson.h>

#include "models/model.h"

/*
 * What /score would say of the main input alone: `expected`, `low` and `high` at each `wind_speed`;
 * or as diffuse fractions at each `clearness_index`, under an equinox's mid-morning sun. Empty for
 * NULL.
 */
json_t *curve_describe(const struct model *model);
