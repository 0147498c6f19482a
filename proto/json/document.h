/* Small documents, which go through jansson. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"

/* One line, with reals that are not padded out to their last bit. */
#define DOCUMENT_FOR_PEOPLE (JSON_COMPACT | JSON_REAL_PRECISION(12))

/* Appends the value and a line break, and releases the value. `flags` are json_dumps()'s. */
void document_write(struct buffer *out, json_t *value, size_t flags);

/* Any one value, or NULL. `first_line` is the text's own, for the error. */
json_t *document_read(struct span text, size_t first_line, struct error *error);

/* {"error": ..., "code": ...} */
json_t *document_of_error(const struct error *error);

/* A real, or null for NaN. */
json_t *document_number(double value);

/* An array of those. */
json_t *document_numbers(const double *values, size_t count);

/* The same as document_number(), rounded to that many decimals. */
json_t *document_rounded(double value, int decimals);

/* RFC 3339 in UTC, or null if it is not finite. */
json_t *document_time(double time);

/* Reads a member that is a time, as a reading's may be written. NaN if it is missing or null. */
bool document_read_time(const json_t *object, const char *key, double *time, struct error *error);
