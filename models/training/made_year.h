/* The thesis's typical and atypical years, put together month by month (Bassetto 2018, 1.3.3). */
#pragma once

#include "models/training/training_set.h"

enum {
    MONTHS = 12
};

/* The year that each calendar month (UTC) is taken from, or 0 where there is no choice. */
struct made_year {
    int year[MONTHS];
};

/*
 * Takes each month from the year whose mean output is nearest to that of all years, or farthest
 * from it, and marks those rows. Fails unless some month is in the set twice.
 */
bool made_year_choose(const struct training_set *set, bool typical, struct made_year *chosen,
                      bool *is_chosen, struct error *error);
