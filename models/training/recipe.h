/* One family, with its options, on one list of inputs. */
#pragma once

#include "models/training/training_set.h"

struct recipe {
    const struct family *family;
    struct options options;
    struct input_list inputs;
    uint64_t seed;
    const struct form *base; /* borrowed, or NULL: the family then learns what this misses */
    double caution;          /* the share of those misses that is left unlearned */
    size_t most_rows;        /* if not zero, more rows than this are thinned evenly */
};

/* With the family's default options. */
struct recipe recipe_of(const struct family *family, struct input_list list, uint64_t seed);

/* Changes an option to one that the family is known to take. */
void recipe_set(struct recipe *recipe, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/*
 * Fits a form, with no band, on those of the listed rows that are not trimmed. Clear the form
 * afterwards, even on failure.
 */
bool recipe_fit(const struct recipe *recipe, const struct training_set *set, const uint32_t *rows,
                size_t count, struct form *form, struct error *error);
