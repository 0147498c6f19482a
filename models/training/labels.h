/* What cleaning makes of each row of a turbine's or a station's history. */
#pragma once

#include "models/training/fit.h"

/*
 * Returns a label for each row, to free(), and counts them in the notes; or NULL. Where a turbine
 * shows no curve but has an event log, the labels are the log's alone: `is_partial` is set, and the
 * error says why.
 */
enum row_label *labels_find(const struct history *history, const struct fit_request *request,
                            struct fit_notes *notes, bool *is_partial, struct error *error);

bool labels_is_station(const struct history *history);
