/* Tells the rows of normal operation from the rest, with no event log. */
#pragma once

#include "models/training/row_label.h"
#include "models/wind/survey.h"

/* Settles the turbine's facts, and labels each row. Fails as survey_make() does. */
bool wind_clean(const struct wind_rows *rows, const struct nameplate *nameplate,
                struct turbine *turbine, enum row_label *labels, struct error *error);
