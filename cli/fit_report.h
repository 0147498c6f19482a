/* What `solvane fit` says of a model that it has saved. */
#pragma once

#include "models/training/fit.h"

/*
 * The result goes to standard output, as a line of JSON or for people; notes go to standard
 * error.
 */
void fit_report(const struct model *model, const size_t counts[LABEL_COUNT], const char *path,
                bool as_json);

/* Warns of what may be wrong with the model, or with its history. */
void fit_report_doubts(const struct model *model, const struct fit_request *request);
