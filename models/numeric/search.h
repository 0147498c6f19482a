/* Searches for the lowest point of a function within a box. */
#pragma once

#include "models/numeric/random.h"

enum {
    SEARCH_MAX_DIMENSIONS = 32
};

struct search {
    size_t dimensions;
    double low[SEARCH_MAX_DIMENSIONS], high[SEARCH_MAX_DIMENSIONS];
    double (*cost)(const double *point, void *context); /* NaN counts as infinite */
    void *context;
};

/* Each sets `best`. */

/* For one dimension: a scan of the box, and then golden sections around its lowest point. */
void search_line(const struct search *search, double *best);

/* Differential evolution, DE/best/1 with the settings of Maya and Barreto. */
void search_evolution(const struct search *search, struct random *random, double *best);

/* A particle swarm. One particle starts at `best`, so the result is never worse than that. */
void search_swarm(const struct search *search, struct random *random, double *best);

/* Cuckoo search (Yang and Deb 2009), run until the nests agree to rounding error. */
void search_cuckoo(const struct search *search, struct random *random, double *best);
