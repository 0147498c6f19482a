#pragma once

#include <jansson.h>

#include "models/totals.h"

/* Energy made, expected and lost, and the loss by cause. */
json_t *totals_to_json(const struct totals *totals);

/* The same with its `day`, which counts from 1970, as a date. */
json_t *totals_to_json_of_day(const struct totals *totals, int64_t day);
