/* A multilayer perceptron of tanh units on standardised inputs (Brasil 2018; Bassetto 2018). */
#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "models/families/family.h"
#include "models/numeric/blas.h"
#include "models/numeric/network_training.h"
#include "models/numeric/statistics.h"

enum {
    MAX_TRAINED_WEIGHTS = 2000 /* a training step costs the square of this for every row */
};

enum {
    OPTION_HIDDEN,
    OPTION_RESTARTS,
    OPTION_MEMBERS,
    OPTION_DECAY,
    OPTION_WEIGHTED
};

static const struct option_row mlp_options[] = {
    [OPTION_HIDDEN] = {"hidden", "6", "units in each hidden layer, such as 20,10",
                       .numbers = NETWORK_MAX_HIDDEN_LAYERS, .low = 1, .high = NETWORK_MAX_WIDTH,
                       .whole = true},
    [OPTION_RESTARTS] = {"restarts", "2", "random starts, of which the best is kept", .numbers = 1,
                         .low = 1, .high = 100, .whole = true},
    [OPTION_MEMBERS] = {"members", "1", "networks of one hidden layer, whose mean is taken",
                        .numbers = 1, .low = 1, .high = NETWORK_MAX_WIDTH, .whole = true},
    [OPTION_DECAY] = {"decay", "0", "a penalty on the squared weights, in place of early stopping",
                      .numbers = 1, .low = 0, .high = 1e6},
    [OPTION_WEIGHTED] = {"weighted", "no", "count a diffuse fraction's error in W/m²",
                         .choices = "no|yes"},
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
        statistics_standard(column, rows, &means[j], &deviations[j]);
        for (size_t i = 0; i < rows; i++)
            scaled[j * rows + i] = (column[i] - means[j]) / deviations[j];
    }
    return scaled;
}

/* With a mean square of one. */
static double *scale_to_importance(const struct samples *samples)
{
    size_t rows = samples->inputs.rows;
    double *importance = memory_copy(samples->scale, rows * sizeof *importance);
    blas()->dscal((int)rows, sqrt((double)rows) / blas()->dnrm2((int)rows, importance, 1),
                  importance, 1);
    return importance;
}

struct committee {
    struct network member;
    struct network_data data;
    size_t count, restarts;
    uint64_t seed;
    double *weights; /* each member's in turn */
    atomic_bool has_failed;
};

static void train_member(void *context, size_t member)
{
    struct committee *committee = context;
    size_t count = network_weight_count(&committee->member);
    double *trial = memory_array(count, sizeof *trial), best = INFINITY;
    struct random random = {committee->seed + ((uint64_t)member << 32)};
    for (size_t start = 0; start < committee->restarts; start++) {
        double loss = network_train(&committee->member, &committee->data, &random, trial);
        if (loss < best) {
            best = loss;
            memcpy(committee->weights + member * count, trial, count * sizeof *trial);
        }
    }
    if (!isfinite(best))
        committee->has_failed = true;
    free(trial);
}

/* The mean of networks with one hidden layer is one wider network. */
static void merge(const struct committee *committee, struct parameters *learned)
{
    size_t columns = committee->member.width[0], own = committee->member.width[1];
    size_t units = own * committee->count;
    *parameters_add(learned, "hidden", 1) = (double)units;
    double *inner = parameters_add(learned, "weights", units * (columns + 2) + 1);
    double *biases = inner + units * columns, *outer = biases + units;
    const double *from = committee->weights;
    for (size_t first = 0; first < units; first += own) {
        memcpy(inner + first * columns, from, own * columns * sizeof *from);
        from += own * columns;
        memcpy(biases + first, from, own * sizeof *from);
        from += own;
        for (size_t unit = 0; unit < own; unit++)
            outer[first + unit] = *from++ / (double)committee->count;
        outer[units] += *from++ / (double)committee->count;
    }
}

static bool check_size(const struct committee *committee, struct error *error)
{
    const struct network *member = &committee->member;
    if (network_weight_count(member) > MAX_TRAINED_WEIGHTS)
        return error_fail(error, ERROR_FAILED, "that network has %zu weights; the limit is %d",
                          network_weight_count(member), MAX_TRAINED_WEIGHTS);
    bool can_merge =
        member->layers == 2 && committee->count * member->width[1] <= NETWORK_MAX_WIDTH;
    return committee->count == 1 || can_merge ||
           error_fail(error, ERROR_USAGE,
                      "members need one hidden layer, and at most %d units between them",
                      NETWORK_MAX_WIDTH);
}

static bool mlp_fit(const struct samples *samples, const struct options *options,
                    struct parameters *learned, size_t *free_parameters, struct error *error)
{
    const struct option_value *value = options->value, *hidden = &value[OPTION_HIDDEN];
    size_t rows = samples->inputs.rows, columns = samples->inputs.columns;
    struct committee committee = {
        .member = lay_out(columns, hidden->numbers, hidden->count),
        .count = (size_t)value[OPTION_MEMBERS].numbers[0],
        .restarts = (size_t)value[OPTION_RESTARTS].numbers[0],
        .seed = samples->seed,
    };
    size_t count = network_weight_count(&committee.member);
    double decay = value[OPTION_DECAY].numbers[0];
    *free_parameters = count * committee.count;
    if (!check_size(&committee, error) || (decay == 0 && !family_check_rows(samples, count, error)))
        return false;
    double *scaled = standardise(samples, learned);
    double *importance =
        value[OPTION_WEIGHTED].choice && samples->scale ? scale_to_importance(samples) : NULL;
    committee.data =
        (struct network_data){rows, scaled, scaled + rows * columns, importance, decay};
    committee.weights = memory_array(count * committee.count, sizeof(double));
    parallel_for(committee.count, train_member, &committee);
    if (committee.count > 1) {
        merge(&committee, learned);
    } else {
        memcpy(parameters_add(learned, "hidden", hidden->count), hidden->numbers,
               hidden->count * sizeof(double));
        memcpy(parameters_add(learned, "weights", count), committee.weights,
               count * sizeof(double));
    }
    free(committee.weights);
    free(importance);
    free(scaled);
    return !committee.has_failed || error_fail(error, ERROR_FAILED, "the network did not converge");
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
