/*
 * Takagi-Sugeno-Kang fuzzy regression (Brasil 2018, ch. 4). Rules fire on the first input; their
 * consequents are linear in all of them.
 */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/families/family.h"
#include "models/numeric/kernels.h"
#include "models/numeric/kmeans.h"
#include "models/numeric/least_squares.h"
#include "models/numeric/statistics.h"

enum {
    MAX_RULES = 24,
    TILE = 64,
    SPREADS_TRIED = 16,
};

/* The thesis searches from half the input's standard deviation to three times it. */
static const double NARROWEST_SPREAD = 0.5, WIDEST_SPREAD = 3;

/* Its heuristics h1 to h5, as multiples of the gap to the farther neighbouring centre. */
static const double heuristic_spreads[] = {2, 1.0 / 2, 1.0 / 3, 1.0 / 4, 1.0 / 5};

/* Keeps a point that lies outside every triangle from dividing by zero. */
static const double LEAST_FIRING = 1e-12;

/* Model files hold these numbers. */
enum membership {
    GAUSSIAN,
    TRIANGULAR,
    TRAPEZOIDAL
};

enum {
    OPTION_RULES,
    OPTION_MEMBERSHIP,
    OPTION_SPREAD,
    OPTION_LOSS
};

static const struct option_row tsk_options[] = {
    [OPTION_RULES] = {"rules", "5", "how many rules", .numbers = 1, .low = 2, .high = MAX_RULES,
                      .whole = true},
    [OPTION_MEMBERSHIP] = {"membership", "gaussian", "the shape of the fuzzy sets",
                           .choices = "gaussian|triangular|trapezoidal"},
    [OPTION_SPREAD] = {"spread", "searched", "a set's deviation or half-width",
                       .choices = "searched|h1|h2|h3|h4|h5", .numbers = 1, .low = 0.001,
                       .high = 100},
    [OPTION_LOSS] = {"loss", "ols", "least squares, or a robust loss", .choices = LOSS_CHOICES},
    {0},
};

struct tsk {
    enum membership membership;
    size_t rules;
    const double *centres, *spreads;
    const double *consequents; /* for each rule: a constant, then a slope for each input */
};

static void fire_rule(const struct tsk *tsk, size_t rule, const double *x, size_t count,
                      double *firing)
{
    double centre = tsk->centres[rule], gain = 1 / tsk->spreads[rule];
    if (tsk->membership == GAUSSIAN) {
        for (size_t i = 0; i < count; i++)
            firing[i] = -0.5 * ((x[i] - centre) * gain) * ((x[i] - centre) * gain);
        kernels()->exp(firing, count);
        return;
    }
    /* The outer sets stay at one beyond their centres. A trapezoid's top is a third of its base. */
    double least = rule == 0 ? 0 : -INFINITY, most = rule + 1 == tsk->rules ? 0 : INFINITY;
    double height = tsk->membership == TRAPEZOIDAL ? 1.5 : 1;
    for (size_t i = 0; i < count; i++) {
        double distance = fabs(clamp(x[i] - centre, least, most)) * gain;
        firing[i] = clamp(height * (1 - distance), LEAST_FIRING, 1);
    }
}

/* Each rule's share of up to a tile of rows. */
static void share_rules(const struct tsk *tsk, const double *x, size_t count,
                        double shares[MAX_RULES][TILE])
{
    double total[TILE] = {0};
    for (size_t rule = 0; rule < tsk->rules; rule++) {
        fire_rule(tsk, rule, x, count, shares[rule]);
        for (size_t i = 0; i < count; i++)
            total[i] += shares[rule][i];
    }
    for (size_t rule = 0; rule < tsk->rules; rule++)
        for (size_t i = 0; i < count; i++)
            shares[rule][i] /= total[i];
}

static void tsk_predict(const void *predictor, const struct matrix *inputs, double *out)
{
    const struct tsk *tsk = predictor;
    double shares[MAX_RULES][TILE];
    memset(out, 0, inputs->rows * sizeof *out);
    for (size_t first = 0; first < inputs->rows; first += TILE) {
        size_t count = inputs->rows - first < TILE ? inputs->rows - first : TILE;
        share_rules(tsk, inputs->column[0] + first, count, shares);
        const double *coefficient = tsk->consequents;
        for (size_t rule = 0; rule < tsk->rules; rule++) {
            double constant = *coefficient++;
            for (size_t i = 0; i < count; i++)
                out[first + i] += shares[rule][i] * constant;
            for (size_t j = 0; j < inputs->columns; j++) {
                double slope = *coefficient++;
                for (size_t i = 0; i < count; i++)
                    out[first + i] += shares[rule][i] * slope * inputs->column[j][first + i];
            }
        }
    }
}

/* With the sets fixed, the output is linear in the consequents. Returns the squared error. */
static double fit_consequents(const struct tsk *tsk, const struct samples *samples, enum loss loss,
                              double *consequents)
{
    const struct matrix *inputs = &samples->inputs;
    size_t rows = inputs->rows, width = inputs->columns + 1;
    double *design = memory_array(rows * tsk->rules * width, sizeof *design);
    double shares[MAX_RULES][TILE];
    for (size_t first = 0; first < rows; first += TILE) {
        size_t count = rows - first < TILE ? rows - first : TILE;
        share_rules(tsk, inputs->column[0] + first, count, shares);
        for (size_t term = 0; term < tsk->rules * width; term++) {
            const double *input = term % width ? inputs->column[term % width - 1] + first : NULL;
            for (size_t i = 0; i < count; i++)
                design[term * rows + first + i] = shares[term / width][i] * (input ? input[i] : 1);
        }
    }
    double sse =
        least_squares_fit(design, samples->target, rows, tsk->rules * width, loss, consequents);
    free(design);
    return sse;
}

static void fill(double *values, size_t count, double value)
{
    for (size_t i = 0; i < count; i++)
        values[i] = value;
}

/* `spreads` is the array that `tsk` points to. */
static void search_spread(const struct tsk *tsk, const struct samples *samples, double *spreads,
                          double *consequents)
{
    double deviation = statistics_deviation(samples->inputs.column[0], samples->inputs.rows);
    double best = deviation, best_sse = INFINITY;
    for (int i = 0; i < SPREADS_TRIED; i++) {
        double spread = deviation * NARROWEST_SPREAD *
                        pow(WIDEST_SPREAD / NARROWEST_SPREAD, i / (SPREADS_TRIED - 1.0));
        fill(spreads, tsk->rules, spread);
        double sse = fit_consequents(tsk, samples, LOSS_OLS, consequents);
        if (sse < best_sse) {
            best_sse = sse;
            best = spread;
        }
    }
    fill(spreads, tsk->rules, best);
}

static void spread_by_gaps(const struct tsk *tsk, double multiple, double *spreads)
{
    for (size_t rule = 0; rule < tsk->rules; rule++) {
        double before = rule ? tsk->centres[rule] - tsk->centres[rule - 1] : 0;
        double after = rule + 1 < tsk->rules ? tsk->centres[rule + 1] - tsk->centres[rule] : 0;
        spreads[rule] = multiple * fmax(before, after);
    }
}

static bool tsk_fit(const struct samples *samples, const struct options *options,
                    struct parameters *learned, size_t *free_parameters, struct error *error)
{
    size_t rules = (size_t)options->value[OPTION_RULES].numbers[0];
    *free_parameters = rules * (samples->inputs.columns + 1);
    if (!family_check_rows(samples, *free_parameters, error))
        return false;
    enum membership membership = (enum membership)options->value[OPTION_MEMBERSHIP].choice;
    *parameters_add(learned, "membership", 1) = membership;
    double *centres = parameters_add(learned, "centres", rules);
    double *spreads = parameters_add(learned, "spreads", rules);
    double *consequents = parameters_add(learned, "consequents", *free_parameters);
    struct tsk tsk = {membership, rules, centres, spreads, consequents};

    kmeans_centres(samples->inputs.column[0], samples->inputs.rows, rules, centres);
    const struct option_value *spread = &options->value[OPTION_SPREAD];
    if (spread->count)
        fill(spreads, rules, spread->numbers[0]);
    else if (spread->choice > 0)
        spread_by_gaps(&tsk, heuristic_spreads[spread->choice - 1], spreads);
    else
        search_spread(&tsk, samples, spreads, consequents);
    enum loss loss = (enum loss)options->value[OPTION_LOSS].choice;
    return isfinite(fit_consequents(&tsk, samples, loss, consequents)) ||
           error_fail(error, ERROR_FAILED, "the input has too few distinct values for %zu rules",
                      rules);
}

static void *tsk_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    const struct parameter *centres = parameters_find(parameters, "centres", 2, MAX_RULES, error);
    if (!centres)
        return NULL;
    size_t rules = centres->count;
    const double *shape = parameters_values(parameters, "membership", 1, error);
    struct tsk tsk = {
        .rules = rules,
        .centres = centres->values,
        .spreads = parameters_values(parameters, "spreads", rules, error),
        .consequents = parameters_values(parameters, "consequents", rules * (columns + 1), error),
    };
    if (!shape || !tsk.spreads || !tsk.consequents)
        return NULL;
    double narrowest, widest;
    statistics_range(tsk.spreads, rules, &narrowest, &widest);
    if (narrowest <= 0 || (*shape != GAUSSIAN && *shape != TRIANGULAR && *shape != TRAPEZOIDAL)) {
        error_set(error, ERROR_FAILED, "spreads must be positive, and membership 0, 1 or 2");
        return NULL;
    }
    tsk.membership = (enum membership)(int)*shape;
    return memory_copy(&tsk, sizeof tsk);
}

const struct family family_tsk = {
    .name = "tsk",
    .summary = "Fuzzy blend of local linear models",
    .options = tsk_options,
    .max_columns = MAX_COLUMNS,
    .fit = tsk_fit,
    .load = tsk_load,
    .predict = tsk_predict,
};
