#include "models/numeric/network_training.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/memory.h"
#include "models/numeric/blas.h"

enum {
    MAX_STEPS = 200,
    STEPS_WITH_DECAY = 25, /* later ones only wander along a flat valley */
    PATIENCE = 8,          /* steps without a real gain on the rows kept back */
    KEPT_BACK_EVERY = 7,   /* one tile in this many; whole tiles, as neighbouring rows are alike */
    AMPLE_ROWS = 1000,     /* for each weight: too many to overfit, so none is kept back */
    TILES_IN_BLOCK = 8,    /* rows of the Jacobian that go to BLAS at once */
    BLOCK = TILES_IN_BLOCK * NETWORK_TILE,
};

static const double REAL_GAIN = 1e-4;
static const double FIRST_DAMPING = 1e-2, LEAST_DAMPING = 1e-9, MOST_DAMPING = 1e4; /* per row */

struct trainer {
    const struct network *network;
    const struct network_data *data;
    size_t weights, tiles;
    bool keeps_back;
    double damping;
    double *curvature, *gradient; /* J'J and J'r */
    double *factor, *trial, *jacobian;
    network_tile units;
};

struct errors {
    double fitted;
    double kept_back; /* counts the two kinds of rows about equally */
};

static bool is_kept_back(const struct trainer *trainer, size_t tile)
{
    return trainer->keeps_back && tile % KEPT_BACK_EVERY == KEPT_BACK_EVERY / 2;
}

/* Runs one tile and returns how many rows it holds. */
static size_t run_tile(struct trainer *trainer, const double *weights, size_t tile,
                       double *residuals)
{
    const struct network_data *data = trainer->data;
    size_t first = tile * NETWORK_TILE;
    size_t rows = data->rows - first < NETWORK_TILE ? data->rows - first : NETWORK_TILE;
    for (size_t j = 0; j < trainer->network->width[0]; j++)
        memcpy(trainer->units[j], data->inputs + j * data->rows + first, rows * sizeof(double));
    const double *out = network_forward(trainer->network, weights, trainer->units, rows);
    for (size_t i = 0; i < rows; i++)
        residuals[i] = (data->target[first + i] - out[i]) *
                       (data->importance ? data->importance[first + i] : 1);
    return rows;
}

static void weigh_tile(const struct trainer *trainer, size_t tile, size_t rows, double *jacobian)
{
    const double *importance = trainer->data->importance + tile * NETWORK_TILE;
    for (size_t weight = 0; weight < trainer->weights; weight++)
        for (size_t i = 0; i < rows; i++)
            jacobian[weight * BLOCK + i] *= importance[i];
}

static struct errors measure(struct trainer *trainer, const double *weights)
{
    struct errors errors = {trainer->data->decay *
                            blas()->ddot((int)trainer->weights, weights, 1, weights, 1)};
    double residuals[NETWORK_TILE];
    for (size_t tile = 0; tile < trainer->tiles; tile++) {
        int rows = (int)run_tile(trainer, weights, tile, residuals);
        double sum = blas()->ddot(rows, residuals, 1, residuals, 1);
        *(is_kept_back(trainer, tile) ? &errors.kept_back : &errors.fitted) += sum;
    }
    /* On a few rows alone, an early step that has not learned the curve can win by luck. */
    errors.kept_back += errors.fitted / (trainer->keeps_back ? KEPT_BACK_EVERY - 1 : 1);
    return errors;
}

static void linearise(struct trainer *trainer, const double *weights)
{
    int count = (int)trainer->weights;
    double residuals[BLOCK], keep = 0;
    size_t filled = 0;
    for (size_t tile = 0; tile < trainer->tiles; tile++) {
        if (!is_kept_back(trainer, tile)) {
            size_t rows = run_tile(trainer, weights, tile, residuals + filled);
            network_jacobian(trainer->network, weights, trainer->units, trainer->jacobian + filled,
                             BLOCK);
            if (trainer->data->importance)
                weigh_tile(trainer, tile, rows, trainer->jacobian + filled);
            filled += rows;
        }
        if (filled < BLOCK && tile + 1 < trainer->tiles)
            continue;
        blas()->dsyrk(CblasColMajor, CblasLower, CblasTrans, count, (int)filled, 1,
                      trainer->jacobian, BLOCK, keep, trainer->curvature, count);
        blas()->dgemv(CblasColMajor, CblasTrans, (int)filled, count, 1, trainer->jacobian, BLOCK,
                      residuals, 1, keep, trainer->gradient, 1);
        filled = 0;
        keep = 1;
    }
    blas()->daxpy(count, -trainer->data->decay, weights, 1, trainer->gradient, 1);
}

static bool propose(struct trainer *trainer, const double *weights)
{
    size_t count = trainer->weights;
    memcpy(trainer->factor, trainer->curvature, count * count * sizeof(double));
    memcpy(trainer->trial, trainer->gradient, count * sizeof(double));
    for (size_t i = 0; i < count; i++)
        trainer->factor[i * count + i] +=
            trainer->damping * (double)trainer->data->rows + trainer->data->decay;
    if (!blas_solve(trainer->factor, count, count, trainer->trial))
        return false;
    blas()->daxpy((int)count, 1, weights, 1, trainer->trial, 1);
    return true;
}

/* Damps the step until it lowers the error. False at a minimum. */
static bool step(struct trainer *trainer, double *weights, struct errors *errors)
{
    linearise(trainer, weights);
    while (trainer->damping < MOST_DAMPING) {
        struct errors tried =
            propose(trainer, weights) ? measure(trainer, trainer->trial) : *errors;
        if (tried.fitted < errors->fitted) {
            memcpy(weights, trainer->trial, trainer->weights * sizeof *weights);
            *errors = tried;
            trainer->damping = fmax(trainer->damping / 4, LEAST_DAMPING);
            return true;
        }
        trainer->damping *= 6;
    }
    return false;
}

static void start_randomly(const struct network *network, struct random *random, double *weights)
{
    for (size_t layer = 0; layer < network->layers; layer++) {
        size_t from = network->width[layer], to = network->width[layer + 1];
        double reach = (layer + 1 < network->layers ? 1.5 : 0.5) / sqrt((double)from);
        for (size_t i = 0; i < from * to; i++)
            *weights++ = random_uniform(random, -reach, reach);
        for (size_t i = 0; i < to; i++)
            *weights++ = random_uniform(random, -1, 1);
    }
}

double network_train(const struct network *network, const struct network_data *data,
                     struct random *random, double *weights)
{
    size_t count = network_weight_count(network);
    double *current = memory_array(count * (2 * count + 3 + BLOCK), sizeof *current);
    struct trainer *trainer = memory_array(1, sizeof *trainer);
    trainer->network = network;
    trainer->data = data;
    trainer->weights = count;
    trainer->tiles = (data->rows + NETWORK_TILE - 1) / NETWORK_TILE;
    trainer->keeps_back =
        data->decay == 0 && trainer->tiles >= KEPT_BACK_EVERY && data->rows < AMPLE_ROWS * count;
    trainer->damping = FIRST_DAMPING;
    trainer->gradient = current + count;
    trainer->trial = trainer->gradient + count;
    trainer->curvature = trainer->trial + count;
    trainer->factor = trainer->curvature + count * count;
    trainer->jacobian = trainer->factor + count * count;

    start_randomly(network, random, current);
    memcpy(weights, current, count * sizeof *weights);
    struct errors errors = measure(trainer, current);
    double best = errors.kept_back;
    int most_steps = data->decay > 0 ? STEPS_WITH_DECAY : MAX_STEPS;
    for (int steps = 0, idle = 0; steps < most_steps && idle < PATIENCE; steps++) {
        if (!step(trainer, current, &errors))
            break;
        idle = errors.kept_back < best * (1 - REAL_GAIN) ? 0 : idle + 1;
        if (errors.kept_back < best) {
            best = errors.kept_back;
            memcpy(weights, current, count * sizeof *weights);
        }
    }
    free(trainer);
    free(current);
    return best;
}
