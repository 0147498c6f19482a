/* Levenberg-Marquardt training of a network, with early stopping. */
#pragma once

#include "models/numeric/network.h"
#include "models/numeric/random.h"

/* Standardised rows in time order. `inputs` is column-major. */
struct network_data {
    size_t rows;
    const double *inputs, *target;
};

/*
 * Trains from a random start. Some stretches of rows are kept back to tell when to stop, the same
 * ones on every call; the result is the squared error on those.
 */
double network_train(const struct network *network, const struct network_data *data,
                     struct random *random, double *weights);
