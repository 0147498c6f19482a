/*
 * Faults that show in a run of rows, with no curve to compare against. They can fill most of a
 * history, so they are found before the curve that they would bend.
 */
#pragma once

#include "models/training/row_label.h"
#include "models/wind/survey.h"

/* Labels each run of unchanging wind, other than a calm, and of one unchanging low power. */
void spells_label_frozen(const struct wind_rows *rows, enum row_label *labels);

/*
 * Labels each run of level power under a moving wind, unless it is at the turbine's full power.
 * That is the survey's rating, or a higher level that it has held several times.
 */
void spells_label_plateaus(const struct wind_rows *rows, const struct survey *survey,
                           enum row_label *labels);
