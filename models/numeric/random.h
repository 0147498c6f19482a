/* Seeded random numbers (SplitMix64), the same on every machine. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct random {
    uint64_t state; /* start it at the seed */
};

uint64_t random_bits(struct random *random);
double random_uniform(struct random *random, double low, double high);
size_t random_below(struct random *random, size_t bound);
double random_normal(struct random *random);
