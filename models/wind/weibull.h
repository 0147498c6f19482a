/* The wind's distribution, by the seven methods of de Andrade and others. */
#pragma once

#include "base/error.h"
#include "models/training/history.h"

enum {
    WEIBULL_MAX_BINS = 116 /* of 1 m/s, past any possible speed */
};

struct weibull {
    double k, c; /* shape, and scale in m/s */
};

/* A history's speeds. Calms, of exactly zero, are only counted: no Weibull curve holds them. */
struct wind_sample {
    size_t count, calms;
    double *speeds;
    double mean, deviation, mean_cube;
    size_t bins; /* up to the fastest speed's */
    double frequency[WEIBULL_MAX_BINS];
};

struct weibull_method {
    const char *name; /* NULL ends the table */
    struct weibull (*fit)(const struct wind_sample *sample, uint64_t seed);
    bool only_if_asked;
};

extern const struct weibull_method weibull_methods[];

/* NULL if none has that name. */
const struct weibull_method *weibull_find_method(const char *name, struct error *error);

/* The first three set the density at each bin's centre against the bin's frequency. */
struct weibull_measures {
    double rmse, r2, mae;
    double chi2; /* Pearson's, on counts; infinite if a bin with rows should have none */
    double power_density_error; /* fitted over measured, minus one, in % */
};

/* Fails if the speeds are too few or too alike. Clear the sample afterwards, even on failure. */
bool wind_sample_make(struct wind_sample *sample, const struct history *history,
                      struct error *error);
void wind_sample_clear(struct wind_sample *sample);

static inline double wind_sample_calm_share(const struct wind_sample *sample)
{
    return (double)sample->calms / (double)(sample->calms + sample->count);
}

struct weibull_measures weibull_measure(struct weibull weibull, const struct wind_sample *sample);

/* The share of time with a speed from `low` to `high`. */
double weibull_share(struct weibull weibull, double low, double high);
