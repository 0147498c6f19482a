/*
 * Takagi-Sugeno-Kang fuzzy regression (Brasil 2018, ch. 4). Rules fire on the first input; their
 * consequents are linear in all of them.
 */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/families/rules.h"
#include "models/numeric/clusters.h"
#include "models/numeric/kernels.h"
#include "models/numeric/search.h"
#include "models/numeric/statistics.h"

enum {
    CELLS = 128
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
    OPTION_LOSS,
    OPTION_CENTRES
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
    [OPTION_CENTRES] = {"centres", "kmeans", "by k-means, or moved on by a particle swarm",
                        .choices = "kmeans|pso"},
    {0},
};

struct tsk {
    struct rules rules;
    enum membership membership;
    const double *centres, *spreads;
};

/* The arrays are those that `tsk` points to. */
struct tuner {
    struct tsk tsk;
    double *centres, *spreads, *consequents;
    const struct option_value *spread;
    double searched_spread;
    size_t rule; /* whose own spread is being searched */
    struct digest digest;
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
    /*
     * An outer set stays at one beyond its centre, and among triangles it falls to zero at its
     * neighbour's. A trapezoid's top is a third of its base.
     */
    bool is_first = rule == 0, is_last = rule + 1 == tsk->rules.count;
    double least = is_first ? 0 : -INFINITY, most = is_last ? 0 : INFINITY;
    if (tsk->membership == TRIANGULAR && (is_first || is_last))
        gain = 1 / fabs(tsk->centres[is_first ? 1 : rule - 1] - centre);
    double height = tsk->membership == TRAPEZOIDAL ? 1.5 : 1;
    for (size_t i = 0; i < count; i++) {
        double distance = fabs(clamp(x[i] - centre, least, most)) * gain;
        firing[i] = clamp(height * (1 - distance), LEAST_FIRING, 1);
    }
}

static void tsk_fire(const struct rules *rules, const struct matrix *inputs, size_t first,
                     size_t rows, rule_tile firing)
{
    for (size_t rule = 0; rule < rules->count; rule++)
        fire_rule((const struct tsk *)rules, rule, inputs->column[0] + first, rows, firing[rule]);
}

static void set_spreads(struct tuner *tuner)
{
    const struct option_value *spread = tuner->spread;
    size_t count = tuner->tsk.rules.count;
    for (size_t rule = 0; rule < count; rule++) {
        double before = rule ? tuner->centres[rule] - tuner->centres[rule - 1] : 0;
        double after = rule + 1 < count ? tuner->centres[rule + 1] - tuner->centres[rule] : 0;
        tuner->spreads[rule] = spread->count ? spread->numbers[0]
                               : spread->choice > 0
                                   ? heuristic_spreads[spread->choice - 1] * fmax(before, after)
                                   : tuner->searched_spread;
    }
}

static double try_spread(const double *spread, void *context)
{
    struct tuner *tuner = context;
    tuner->searched_spread = *spread;
    set_spreads(tuner);
    return rules_fit_digest(&tuner->tsk.rules, &tuner->digest, tuner->consequents);
}

static double try_own_spread(const double *spread, void *context)
{
    struct tuner *tuner = context;
    tuner->spreads[tuner->rule] = *spread;
    return rules_fit_digest(&tuner->tsk.rules, &tuner->digest, tuner->consequents);
}

/* One pass, from the common spread. */
static void search_own_spreads(struct tuner *tuner, struct search search)
{
    search.dimensions = 1;
    search.cost = try_own_spread;
    for (tuner->rule = 0; tuner->rule < tuner->tsk.rules.count; tuner->rule++) {
        double common = tuner->spreads[tuner->rule], own;
        double before = try_own_spread(&common, tuner);
        search_line(&search, &own);
        if (!(try_own_spread(&own, tuner) < before))
            tuner->spreads[tuner->rule] = common;
    }
}

/* A particle is a spread, which counts only if that is searched, and then the centres. */
static double try_particle(const double *particle, void *context)
{
    struct tuner *tuner = context;
    memcpy(tuner->centres, particle + 1, tuner->tsk.rules.count * sizeof(double));
    statistics_sort(tuner->centres, tuner->tsk.rules.count);
    return try_spread(particle, tuner);
}

static void place_sets(struct tuner *tuner, const struct samples *samples, bool by_swarm)
{
    const double *x = samples->inputs.column[0];
    size_t rows = samples->inputs.rows, count = tuner->tsk.rules.count;
    double deviation = statistics_deviation(x, rows), best[MAX_RULES + 1] = {deviation};
    struct search search = {
        1, {NARROWEST_SPREAD * deviation}, {WIDEST_SPREAD * deviation}, try_spread, tuner};
    clusters_kmeans(x, rows, count, tuner->centres);
    memcpy(best + 1, tuner->centres, count * sizeof *best);
    if (tuner->spread->choice == 0)
        search_line(&search, best);
    if (by_swarm) {
        search.dimensions += count;
        search.cost = try_particle;
        for (size_t rule = 1; rule <= count; rule++)
            statistics_range(x, rows, &search.low[rule], &search.high[rule]);
        search_swarm(&search, &(struct random){samples->seed}, best);
    }
    try_particle(best, tuner);
    if (tuner->spread->choice == 0)
        search_own_spreads(tuner, search);
}

static bool tsk_fit(const struct samples *samples, const struct options *options,
                    struct parameters *learned, size_t *free_parameters, struct error *error)
{
    size_t count = (size_t)options->value[OPTION_RULES].numbers[0];
    size_t consequents = count * (samples->inputs.columns + 1);
    bool by_swarm = options->value[OPTION_CENTRES].choice;
    *free_parameters = consequents + (by_swarm ? count : 0);
    if (!family_check_rows(samples, *free_parameters, error))
        return false;
    enum membership membership = (enum membership)options->value[OPTION_MEMBERSHIP].choice;
    *parameters_add(learned, "membership", 1) = membership;
    struct tuner tuner = {.spread = &options->value[OPTION_SPREAD]};
    tuner.centres = parameters_add(learned, "centres", count);
    tuner.spreads = parameters_add(learned, "spreads", count);
    tuner.consequents = parameters_add(learned, "consequents", consequents);
    tuner.tsk = (struct tsk){
        {count, tsk_fire, tuner.consequents}, membership, tuner.centres, tuner.spreads};
    struct samples first_input = *samples;
    first_input.inputs.columns = 1;
    tuner.digest = digest_make(&first_input, CELLS);
    place_sets(&tuner, samples, by_swarm);
    digest_free(&tuner.digest);
    enum loss loss = (enum loss)options->value[OPTION_LOSS].choice;
    return isfinite(rules_fit(&tuner.tsk.rules, samples, loss, tuner.consequents)) ||
           error_fail(error, ERROR_FAILED, "the input has too few distinct values for %zu rules",
                      count);
}

static void *tsk_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    const struct parameter *centres = parameters_find(parameters, "centres", 2, MAX_RULES, error);
    if (!centres)
        return NULL;
    size_t count = centres->count;
    const double *shape = parameters_values(parameters, "membership", 1, error);
    struct tsk tsk = {
        .rules = {count, tsk_fire,
                  parameters_values(parameters, "consequents", count * (columns + 1), error)},
        .centres = centres->values,
        .spreads = parameters_positive(parameters, "spreads", count, error),
    };
    if (!shape || !tsk.spreads || !tsk.rules.consequents)
        return NULL;
    if (*shape != GAUSSIAN && *shape != TRIANGULAR && *shape != TRAPEZOIDAL) {
        error_set(error, ERROR_FAILED, "membership must be 0, 1 or 2");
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
    .predict = rules_predict,
};
