/* The envelopes that `solvane clean` writes. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "models/training/history.h"
#include "models/training/row_label.h"

void envelope_write_csv_header(FILE *out);

/* The whole history's, and then each year's if it has several. */
void envelope_write(FILE *out, bool as_json, const struct history *history,
                    const enum row_label *labels);

/* Just the whole history's bins. */
json_t *envelope_describe(const struct history *history, const enum row_label *labels);
