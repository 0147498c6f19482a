/* Levenberg-Marquardt training of a network, with early stopping. */
#pragma once

#include "models/numeric/network.h"
#include "models/numeric/random.h"

/* Standardised rows in time order. `inputs` is column-major. */
struct network_data {
    size_t rows;
    const double *inputs, *target;
    const double *importance; /* multiplies each row's error; may be NULL */
    double decay;             /* times the squared weights, is added to the error */
};

/*
 * Trains from a random start. With no decay, some stretches of rows are kept back to tell when
 * to stop, the same ones on every call. The result is the error by which it stopped.
 */
double network_train(const struct network *network, const struct network_data *data,
                     struct random *random, double *weights);
