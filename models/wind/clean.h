/* Tells the rows of normal operation from the rest, with no event log. */
#pragma once

#include "models/training/row_label.h"
#include "models/wind/survey.h"

/* Sets a label for each row. */
void wind_clean(const struct survey *survey, const struct wind_rows *rows, enum row_label *labels);
