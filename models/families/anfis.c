/*
 * ANFIS (Jang 1993; Brasil 2018, ch. 3): rules with a Gaussian set on every column. Hybrid learning
 * takes turns at least squares for the consequents and a gradient step for the sets.
 */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/families/rules.h"
#include "models/numeric/blas.h"
#include "models/numeric/clusters.h"
#include "models/numeric/kernels.h"
#include "models/numeric/statistics.h"

enum {
    CELLS = 256,
    MAX_SETS = MAX_RULES * MAX_COLUMNS,
};

/* As shares of a column's range. */
static const double FIRST_STEP = 0.02, LEAST_STEP = 1e-5, NARROWEST_SET = 0.02;

enum {
    OPTION_RULES,
    OPTION_RADIUS,
    OPTION_EPOCHS
};

static const struct option_row anfis_options[] = {
    [OPTION_RULES] = {"rules", "5", "how many rules lie on a grid along the main input",
                      .numbers = 1, .low = 2, .high = MAX_RULES, .whole = true},
    [OPTION_RADIUS] = {"radius", "grid", "find the rules by subtractive clustering instead",
                       .choices = "grid", .numbers = 1, .low = 0.05, .high = 2},
    [OPTION_EPOCHS] = {"epochs", "100", "rounds of hybrid learning", .numbers = 1, .low = 0,
                       .high = 10000, .whole = true},
    {0},
};

struct anfis {
    struct rules rules;
    const double *centres, *spreads; /* for each rule, one for each column */
};

struct sets {
    double centres[MAX_SETS], spreads[MAX_SETS];
};

struct learner {
    struct digest digest;
    double low[MAX_COLUMNS], range[MAX_COLUMNS];
    struct sets sets;
    double consequents[MAX_SETS + MAX_RULES];
    struct anfis anfis; /* of those */
};

/* Relative to the strongest rule, so that they cannot all vanish. */
static void anfis_fire(const struct rules *rules, const struct matrix *inputs, size_t first,
                       size_t rows, rule_tile firing)
{
    const struct anfis *anfis = (const struct anfis *)rules;
    double strongest[RULE_TILE];
    for (size_t rule = 0, set = 0; rule < rules->count; rule++) {
        memset(firing[rule], 0, sizeof firing[rule]);
        for (size_t j = 0; j < inputs->columns; j++, set++) {
            const double *x = inputs->column[j] + first;
            double centre = anfis->centres[set], gain = M_SQRT1_2 / anfis->spreads[set];
            for (size_t i = 0; i < rows; i++)
                firing[rule][i] -= ((x[i] - centre) * gain) * ((x[i] - centre) * gain);
        }
        for (size_t i = 0; i < rows; i++)
            strongest[i] = rule && strongest[i] > firing[rule][i] ? strongest[i] : firing[rule][i];
    }
    for (size_t rule = 0; rule < rules->count; rule++) {
        for (size_t i = 0; i < rows; i++)
            firing[rule][i] -= strongest[i];
        kernels()->exp(firing[rule], rows);
    }
}

/* Neighbours cross at a half. On the other columns, every set starts in the middle and wide. */
static size_t start_on_grid(struct learner *learner, size_t count)
{
    size_t columns = learner->digest.inputs.columns;
    double gap = 1 / ((double)count - 1);
    for (size_t rule = 0, set = 0; rule < count; rule++) {
        for (size_t j = 0; j < columns; j++, set++) {
            learner->sets.centres[set] =
                learner->low[j] + learner->range[j] * (j ? 0.5 : (double)rule * gap);
            learner->sets.spreads[set] = learner->range[j] * (j ? 0.5 : gap / sqrt(8 * M_LN2));
        }
    }
    return count;
}

static size_t start_on_clusters(struct learner *learner, const struct samples *samples,
                                double radius)
{
    size_t columns = samples->inputs.columns, chosen[MAX_RULES];
    const double *space[MAX_COLUMNS + 1];
    memcpy(space, samples->inputs.column, columns * sizeof *space);
    space[columns] = samples->target;
    size_t count =
        clusters_subtractive(space, columns + 1, samples->inputs.rows, radius, MAX_RULES, chosen);
    for (size_t rule = 0, set = 0; rule < count; rule++) {
        for (size_t j = 0; j < columns; j++, set++) {
            learner->sets.centres[set] = space[j][chosen[rule]];
            learner->sets.spreads[set] = learner->range[j] * radius / sqrt(8);
        }
    }
    return count;
}

/* The way down for one row: by each centre as a share of its range, and each spread's logarithm. */
static void add_descent(const struct learner *learner, size_t row, struct sets *descent)
{
    const struct matrix *inputs = &learner->digest.inputs;
    size_t count = learner->anfis.rules.count, columns = inputs->columns;
    rule_tile shares;
    double outputs[MAX_RULES], blend = 0;
    rules_share(&learner->anfis.rules, inputs, row, 1, shares);
    const double *coefficient = learner->consequents;
    for (size_t rule = 0; rule < count; rule++) {
        outputs[rule] = *coefficient++;
        for (size_t j = 0; j < columns; j++)
            outputs[rule] += *coefficient++ * inputs->column[j][row];
        blend += shares[rule][0] * outputs[rule];
    }
    double root_weight = learner->digest.root_weights[row];
    double miss = (learner->digest.target[row] - blend) * root_weight * root_weight;
    for (size_t rule = 0, set = 0; rule < count; rule++) {
        double pull = miss * shares[rule][0] * (outputs[rule] - blend);
        for (size_t j = 0; j < columns; j++, set++) {
            double spread = learner->sets.spreads[set];
            double distance = (inputs->column[j][row] - learner->sets.centres[set]) / spread;
            descent->centres[set] += pull * distance / spread * learner->range[j];
            descent->spreads[set] += pull * distance * distance;
        }
    }
}

static void take_step(struct learner *learner, const struct sets *descent, double length)
{
    size_t columns = learner->digest.inputs.columns, count = learner->anfis.rules.count * columns;
    double size = hypot(blas()->dnrm2((int)count, descent->centres, 1),
                        blas()->dnrm2((int)count, descent->spreads, 1));
    for (size_t set = 0; size > 0 && set < count; set++) {
        double range = learner->range[set % columns], *spread = &learner->sets.spreads[set];
        learner->sets.centres[set] += length / size * descent->centres[set] * range;
        *spread = fmax(*spread * exp(length / size * descent->spreads[set]), NARROWEST_SET * range);
    }
}

/* A step grows while it helps. One that does not is taken back and halved. */
static void learn(struct learner *learner, int epochs)
{
    const struct rules *rules = &learner->anfis.rules;
    double least = rules_fit_digest(rules, &learner->digest, learner->consequents);
    double length = FIRST_STEP;
    struct sets descent, before;
    bool has_moved = true;
    for (int epoch = 0; epoch < epochs && length > LEAST_STEP && !isnan(least); epoch++) {
        if (has_moved) {
            before = learner->sets;
            descent = (struct sets){0};
            for (size_t row = 0; row < learner->digest.inputs.rows; row++)
                add_descent(learner, row, &descent);
        }
        take_step(learner, &descent, length);
        double sse = rules_fit_digest(rules, &learner->digest, learner->consequents);
        has_moved = sse < least;
        least = has_moved ? sse : least;
        length *= has_moved ? 1.2 : 0.5;
        if (!has_moved)
            learner->sets = before;
    }
}

static bool anfis_fit(const struct samples *samples, const struct options *options,
                      struct parameters *learned, size_t *free_parameters, struct error *error)
{
    size_t columns = samples->inputs.columns;
    struct learner learner = {.digest = digest_make(samples, CELLS)};
    for (size_t j = 0; j < columns; j++) {
        double high;
        statistics_range(samples->inputs.column[j], samples->inputs.rows, &learner.low[j], &high);
        learner.range[j] = high > learner.low[j] ? high - learner.low[j] : 1;
    }
    const struct option_value *radius = &options->value[OPTION_RADIUS];
    size_t count = radius->count
                       ? start_on_clusters(&learner, samples, radius->numbers[0])
                       : start_on_grid(&learner, (size_t)options->value[OPTION_RULES].numbers[0]);
    learner.anfis = (struct anfis){
        {count, anfis_fire, learner.consequents}, learner.sets.centres, learner.sets.spreads};
    size_t sets = count * columns;
    *free_parameters = 3 * sets + count;
    bool has_rows = family_check_rows(samples, *free_parameters, error);
    if (has_rows)
        learn(&learner, (int)options->value[OPTION_EPOCHS].numbers[0]);
    digest_free(&learner.digest);
    if (!has_rows)
        return false;
    memcpy(parameters_add(learned, "centres", sets), learner.sets.centres, sets * sizeof(double));
    memcpy(parameters_add(learned, "spreads", sets), learner.sets.spreads, sets * sizeof(double));
    return isfinite(rules_fit(&learner.anfis.rules, samples, LOSS_OLS,
                              parameters_add(learned, "consequents", sets + count))) ||
           error_fail(error, ERROR_FAILED, "the rules have no solution");
}

static void *anfis_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    const struct parameter *centres =
        parameters_find(parameters, "centres", columns, MAX_RULES * columns, error);
    if (!centres)
        return NULL;
    size_t count = centres->count / columns, sets = count * columns;
    struct anfis anfis = {
        {count, anfis_fire, parameters_values(parameters, "consequents", sets + count, error)},
        parameters_values(parameters, "centres", sets, error),
        parameters_positive(parameters, "spreads", sets, error),
    };
    bool is_whole = anfis.rules.consequents && anfis.centres && anfis.spreads;
    return is_whole ? memory_copy(&anfis, sizeof anfis) : NULL;
}

const struct family family_anfis = {
    .name = "anfis",
    .summary = "Fuzzy rules whose sets are learned too",
    .options = anfis_options,
    .max_columns = MAX_COLUMNS,
    .fit = anfis_fit,
    .load = anfis_load,
    .predict = rules_predict,
};
