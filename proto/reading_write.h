/* Readings as lines of JSON, with numbers that read back exactly. */
#pragma once

#include "base/buffer.h"
#include "models/model.h"
#include "models/verdict.h"

/* As /readings takes it. The row has an asset and a time. */
void reading_write(struct buffer *out, const struct readings *readings, size_t row);

/* The verdict alone. */
void reading_write_verdict(struct buffer *out, const char *asset, double time,
                           const struct verdict *verdict);

/* Its verdict, and then its numbers. A verdict's `dni` is an estimate, so this is `measured_dni`.
 */
void reading_write_judged(struct buffer *out, const char *asset,
                          const struct reading_values *values, const struct verdict *verdict);
