/* Decimal numbers to and from text: correctly rounded, with no locale and no allocation. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/text.h"

enum {
    NUMBER_TEXT_SIZE = 32 /* room that any writer here may use */
};

/* Reads a number in JSON's grammar. Returns its end, or NULL. Overflow gives an infinity. */
const char *number_scan(const char *at, const char *end, double *value);

/* Reads a whole span as one finite number. It also takes "+1", ".5", "5.", "007" and padding. */
bool number_parse(struct span text, double *value);

/* The same, with a point or a comma as its decimal mark. */
bool number_parse_either(struct span text, double *value);

/* Reads a whole span of digits as a number from `low` to `high`. */
bool number_parse_whole(struct span text, uint64_t low, uint64_t high, uint64_t *value);

/* The same two for what a user names, with an error that starts with that name. */
bool number_read(const char *name, const char *text, double low, double high, double *value,
                 struct error *error);
bool number_read_whole(const char *name, const char *text, uint64_t low, uint64_t high,
                       uint64_t *value, struct error *error);

/* Each writer returns the end of what it wrote. The value must be finite. */
char *number_write_whole(char *out, uint64_t value);

/* Rounds to `decimals` (3 or 6) and drops trailing zeros, but keeps one decimal. */
char *number_write_fixed(char *out, double value, int decimals);

/* Writes digits enough to read back as the same double. */
char *number_write_exact(char *out, double value);
