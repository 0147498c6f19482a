#pragma once

#include <jansson.h>

#include "models/training/history.h"
#include "models/training/row_label.h"

/* A picture of what cleaning removed: a history's rows by label, thinned for drawing. */
json_t *cleaning_describe(const struct history *history, const enum row_label *labels);
