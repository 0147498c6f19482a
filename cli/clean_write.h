#pragma once

#include "cli/fleet_files.h"
#include "models/training/row_label.h"

/*
 * Prints each row of the files, in their order, with its label. `labels` has an array for each
 * asset, or NULL for one whose rows are not printed.
 */
void clean_write(const struct fleet *fleet, enum row_label *const *labels, bool as_json);
