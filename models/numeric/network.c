#include "models/numeric/network.h"

#include <string.h>

#include "models/numeric/blas.h"

size_t network_weight_count(const struct network *network)
{
    size_t count = 0;
    for (size_t layer = 0; layer < network->layers; layer++)
        count += (network->width[layer] + 1) * network->width[layer + 1];
    return count;
}

const double *network_forward(const struct network *network, const double *weights,
                              network_tile units, size_t rows)
{
    size_t first = 0;
    for (size_t layer = 0; layer < network->layers; layer++) {
        size_t from = network->width[layer], to = network->width[layer + 1];
        kernels()->layer(
            &(struct layer){from, to, weights, layer + 1 < network->layers, units + first}, rows);
        first += from;
        weights += (from + 1) * to;
    }
    return units[first];
}

static void multiply(const double *restrict a, const double *restrict b, double *restrict product)
{
    for (size_t i = 0; i < NETWORK_TILE; i++)
        product[i] = a[i] * b[i];
}

void network_jacobian(const struct network *network, const double *weights, network_tile units,
                      double *jacobian, size_t stride)
{
    /* The output's derivative by each unit's sum, for this layer and the one before. */
    double slopes[2][NETWORK_MAX_WIDTH][NETWORK_TILE];
    size_t first = 0, weight = network_weight_count(network);
    for (size_t layer = 0; layer < network->layers; layer++)
        first += network->width[layer];
    for (size_t i = 0; i < NETWORK_TILE; i++)
        slopes[network->layers % 2][0][i] = 1;

    for (size_t layer = network->layers; layer-- > 0;) {
        size_t from = network->width[layer], to = network->width[layer + 1];
        double(*slope)[NETWORK_TILE] = slopes[(layer + 1) % 2];
        double(*earlier)[NETWORK_TILE] = slopes[layer % 2];
        first -= from;
        weight -= (from + 1) * to;
        for (size_t unit = 0; unit < to; unit++) {
            for (size_t j = 0; j < from; j++)
                multiply(slope[unit], units[first + j],
                         jacobian + (weight + unit * from + j) * stride);
            memcpy(jacobian + (weight + from * to + unit) * stride, slope[unit], sizeof *slope);
        }
        if (layer == 0)
            break;
        blas()->dgemm(CblasColMajor, CblasNoTrans, CblasTrans, NETWORK_TILE, (int)from, (int)to, 1,
                      slope[0], NETWORK_TILE, weights + weight, (int)from, 0, earlier[0],
                      NETWORK_TILE);
        for (size_t j = 0; j < from; j++)
            for (size_t i = 0; i < NETWORK_TILE; i++)
                earlier[j][i] *= 1 - units[first + j][i] * units[first + j][i];
    }
}
