/* A feed-forward network of tanh layers with one linear output. */
#pragma once

#include "models/numeric/kernels.h"

enum {
    NETWORK_TILE = KERNEL_TILE, /* rows that go through at once, padded if need be */
    NETWORK_MAX_HIDDEN_LAYERS = 4,
    NETWORK_MAX_WIDTH = 160,
    NETWORK_MAX_UNITS = (NETWORK_MAX_HIDDEN_LAYERS + 1) * NETWORK_MAX_WIDTH + 1,
};

/* Weights are stored layer by layer: each unit's weights in turn, then the layer's biases. */
struct network {
    size_t layers;                               /* the hidden ones and the output */
    size_t width[NETWORK_MAX_HIDDEN_LAYERS + 2]; /* the inputs first; 1 last */
};

/* The value of every unit for a tile of rows: the inputs, then each layer. */
typedef double network_tile[NETWORK_MAX_UNITS][NETWORK_TILE];

size_t network_weight_count(const struct network *network);

/* Takes the inputs from `units`, all of whose rows are finite. Returns the first `rows` outputs. */
const double *network_forward(const struct network *network, const double *weights,
                              network_tile units, size_t rows);

/* After network_forward(): the output's derivative by each weight, a tile of rows for each. */
void network_jacobian(const struct network *network, const double *weights, network_tile units,
                      double *jacobian, size_t stride);
