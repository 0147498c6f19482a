/* A family's `--set KEY=VALUE` options: a table of what it takes, and the values chosen. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

enum {
    MAX_OPTIONS = 8,
    MAX_OPTION_NUMBERS = 4
};

/* A value is one of `choices`, or up to `numbers` numbers from `low` to `high`, comma-separated. */
struct option_row {
    const char *key; /* NULL ends a table */
    const char *initial;
    const char *help;
    const char *choices; /* as in "ols|huber" */
    size_t numbers;
    double low, high;
    bool whole;
};

struct option_value {
    int choice; /* its place among the choices, or -1 for numbers */
    size_t count;
    double numbers[MAX_OPTION_NUMBERS];
};

/* One value for each row of the table, in the same order. */
struct options {
    struct option_value value[MAX_OPTIONS];
};

struct options options_initial(const struct option_row *table);

/* Applies one "KEY=VALUE". */
bool options_set(struct options *options, const struct option_row *table, const char *assignment,
                 struct error *error);
