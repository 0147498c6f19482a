/* A multilayer perceptron of tanh units on standardised inputs (Brasil 2018; Bassetto 2018). */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/families/family.h"
#include "models/numeric/network_training.h"
#include "models/numeric/statistics.h"

enum {
    MAX_TRAINED_WEIGHTS = 2000 /* a training step costs the square of this for every row */
};

enum {
    OPTION_HIDDEN,
    OPTION_RESTARTS
};

static const struct option_row mlp_options[] = {
    [OPTION_HIDDEN] = {"hidden", "6", "units in each hidden layer, such as 20,10",
                       .numbers = NETWORK_MAX_HIDDEN_LAYERS, .low = 1, .high = NETWORK_MAX_WIDTH,
                       .whole = true},
    [OPTION_RESTARTS] = {"restarts", "2", "random starts, of which the best is kept", .numbers = 1,
                         .low = 1, .high = 100, .whole = true},
    {0},
};

/* `means` and `deviations` hold the inputs' and then the output's. */
struct mlp {
    struct network network;
    const double *means, *deviations, *weights;
};

static struct network lay_out(size_t columns, const double *hidden, size_t hidden_layers)
{
    struct network network = {.layers = hidden_layers + 1, .width = {columns}};
    for (size_t layer = 0; layer < hidden_layers; layer++)
        network.width[layer + 1] = (size_t)hidden[layer];
    network.width[network.layers] = 1;
    return network;
}

/* Returns the standardised input columns, followed by the target. */
static double *standardise(const struct samples *samples, struct parameters *learned)
{
    size_t rows = samples->inputs.rows, columns = samples->inputs.columns;
    double *means = parameters_add(learned, "means", columns + 1);
    double *deviations = parameters_add(learned, "deviations", columns + 1);
    double *scaled = memory_array(rows * (columns + 1), sizeof *scaled);
    for (size_t j = 0; j <= columns; j++) {
        const double *column = j < columns ? samples->inputs.column[j] : samples->target;
        means[j] = statistics_mean(column, rows);
        double deviation = statistics_deviation(column, rows);
        deviations[j] = deviation > 1e-9 * fabs(means[j]) ? deviation : 1;
        for (size_t i = 0; i < rows; i++)
            scaled[j * rows + i] = (column[i] - means[j]) / deviations[j];
    }
    return scaled;
}

static bool mlp_fit(const struct samples *samples, const struct options *options,
                    struct parameters *learned, size_t *free_parameters, struct error *error)
{
    const struct option_value *hidden = &options->value[OPTION_HIDDEN];
    size_t rows = samples->inputs.rows, columns = samples->inputs.columns;
    struct network network = lay_out(columns, hidden->numbers, hidden->count);
    size_t count = *free_parameters = network_weight_count(&network);
    if (count > MAX_TRAINED_WEIGHTS)
        return error_fail(error, ERROR_FAILED, "that network has %zu weights; the limit is %d",
                          count, MAX_TRAINED_WEIGHTS);
    if (!family_check_rows(samples, count, error))
        return false;
    memcpy(parameters_add(learned, "hidden", hidden->count), hidden->numbers,
           hidden->count * sizeof(double));
    double *scaled = standardise(samples, learned);
    struct network_data data = {rows, scaled, scaled + rows * columns};
    double *weights = parameters_add(learned, "weights", count);
    double *trial = memory_array(count, sizeof *trial);
    struct random random = {samples->seed};
    double best = INFINITY;
    for (int start = 0; start < (int)options->value[OPTION_RESTARTS].numbers[0]; start++) {
        double loss = network_train(&network, &data, &random, trial);
        if (loss < best) {
            best = loss;
            memcpy(weights, trial, count * sizeof *weights);
        }
    }
    free(trial);
    free(scaled);
    return isfinite(best) || error_fail(error, ERROR_FAILED, "the network did not converge");
}

static void *mlp_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    const struct parameter *hidden =
        parameters_find(parameters, "hidden", 1, NETWORK_MAX_HIDDEN_LAYERS, error);
    if (!hidden)
        return NULL;
    for (size_t layer = 0; layer < hidden->count; layer++) {
        double width = hidden->values[layer];
        if (width != floor(clamp(width, 1, NETWORK_MAX_WIDTH))) {
            error_set(error, ERROR_FAILED, "a layer has 1 to %d units", NETWORK_MAX_WIDTH);
            return NULL;
        }
    }
    struct mlp mlp = {.network = lay_out(columns, hidden->values, hidden->count)};
    mlp.means = parameters_values(parameters, "means", columns + 1, error);
    mlp.deviations = parameters_positive(parameters, "deviations", columns + 1, error);
    mlp.weights =
        parameters_values(parameters, "weights", network_weight_count(&mlp.network), error);
    return mlp.means && mlp.deviations && mlp.weights ? memory_copy(&mlp, sizeof mlp) : NULL;
}

static void mlp_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct mlp *mlp = predictor;
    _Alignas(64) network_tile units;
    for (size_t first = 0; first < inputs->rows; first += NETWORK_TILE) {
        size_t rows = inputs->rows - first < NETWORK_TILE ? inputs->rows - first : NETWORK_TILE;
        for (size_t j = 0; j < inputs->columns; j++) {
            double mean = mlp->means[j], gain = 1 / mlp->deviations[j];
            for (size_t i = 0; i < rows; i++)
                units[j][i] = (inputs->column[j][first + i] - mean) * gain;
            memset(units[j] + rows, 0, (NETWORK_TILE - rows) * sizeof(double));
        }
        const double *scaled = network_forward(&mlp->network, mlp->weights, units, rows);
        double mean = mlp->means[inputs->columns], deviation = mlp->deviations[inputs->columns];
        for (size_t i = 0; i < rows; i++)
            out[first + i] = mean + scaled[i] * deviation;
    }
}

const struct family family_mlp = {
    .name = "mlp",
    .summary = "A tanh network trained by Levenberg-Marquardt",
    .options = mlp_options,
    .max_columns = MAX_COLUMNS,
    .fit = mlp_fit,
    .load = mlp_load,
    .predict = mlp_predict,
};
