/* PRISMA: a genetic search for the powers that a polynomial should keep (Maya and Barreto). */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/families/polynomial.h"
#include "models/numeric/blas.h"
#include "models/numeric/least_squares.h"
#include "models/numeric/random.h"

enum {
    MAX_DEGREE = 12, /* higher powers of an uncentred input are too alike to tell apart */
    SIDE = MAX_DEGREE + 2,
    CLIMBS = 8,
};

static const double CROSSOVER_RATE = 0.8, MUTATION_RATE = 0.001;

enum {
    OPTION_DEGREE,
    OPTION_POPULATION,
    OPTION_GENERATIONS
};

static const struct option_row prisma_options[] = {
    [OPTION_DEGREE] = {"degree", "10", "the highest power that may be kept", .numbers = 1, .low = 1,
                       .high = MAX_DEGREE, .whole = true},
    [OPTION_POPULATION] = {"population", "100", "individuals in a generation", .numbers = 1,
                           .low = 2, .high = 10000, .whole = true},
    [OPTION_GENERATIONS] = {"generations", "20", "how many are bred", .numbers = 1, .low = 1,
                            .high = 1000, .whole = true},
    {0},
};

/* An individual is a mask with a bit for each power. */
struct breeder {
    size_t terms;
    double rows;
    /* R of the design's QR factors, by column. Least squares on it is least squares on the rows. */
    double triangle[SIDE][SIDE];
    double *bics; /* by mask; NaN until needed */
    unsigned best;
    struct random random;
};

static double fit_mask(const struct breeder *breeder, unsigned mask, double *coefficients)
{
    double design[SIDE * SIDE], solved[SIDE];
    size_t kept = 0;
    for (size_t term = 0; term < breeder->terms; term++)
        if (mask >> term & 1)
            memcpy(design + SIDE * kept++, breeder->triangle[term], sizeof *breeder->triangle);
    double sse =
        least_squares_fit(design, breeder->triangle[breeder->terms], SIDE, kept, LOSS_OLS, solved);
    for (size_t term = breeder->terms; term-- > 0;)
        coefficients[term] = mask >> term & 1 ? solved[--kept] : 0;
    return sse;
}

static double bic_of(struct breeder *breeder, unsigned mask)
{
    if (isnan(breeder->bics[mask])) {
        double coefficients[SIDE], sse = fit_mask(breeder, mask, coefficients);
        breeder->bics[mask] =
            isnan(sse) ? INFINITY : family_bic(sse, breeder->rows, __builtin_popcount(mask));
        if (breeder->bics[mask] < breeder->bics[breeder->best])
            breeder->best = mask;
    }
    return breeder->bics[mask];
}

static unsigned hold_tournament(struct breeder *breeder, const unsigned *masks, size_t count)
{
    unsigned one = masks[random_below(&breeder->random, count)];
    unsigned other = masks[random_below(&breeder->random, count)];
    double bic = bic_of(breeder, one);
    return bic <= bic_of(breeder, other) ? one : other;
}

static unsigned breed(struct breeder *breeder, const unsigned *parents, size_t count)
{
    unsigned child = hold_tournament(breeder, parents, count);
    if (random_uniform(&breeder->random, 0, 1) < CROSSOVER_RATE) {
        unsigned head = (2U << random_below(&breeder->random, breeder->terms - 1)) - 1;
        child = (child & head) | (hold_tournament(breeder, parents, count) & ~head);
    }
    for (size_t term = 0; term < breeder->terms; term++)
        child ^= (unsigned)(random_uniform(&breeder->random, 0, 1) < MUTATION_RATE) << term;
    return child;
}

/* Adds, drops or swaps terms for as long as that helps. The paper's search alone often stalls. */
static void climb(struct breeder *breeder, unsigned mask)
{
    for (unsigned from = ~mask; from != mask;) {
        from = mask;
        double least = bic_of(breeder, mask);
        for (size_t one = 0; one < breeder->terms; one++) {
            for (size_t other = 0; other <= one; other++) {
                unsigned near = from ^ (1U << one | 1U << other);
                mask = bic_of(breeder, near) < least ? near : mask;
                least = breeder->bics[mask];
            }
        }
    }
}

static void evolve(struct breeder *breeder, size_t count, size_t generations)
{
    size_t masks = (size_t)1 << breeder->terms;
    unsigned *parents = memory_array(2 * count, sizeof *parents), *children = parents + count;
    for (size_t i = 0; i < count; i++)
        parents[i] = 1 + (unsigned)random_below(&breeder->random, masks - 1);
    for (size_t i = 0; i < CLIMBS && i < count; i++)
        climb(breeder, parents[i]);
    for (size_t generation = 0; generation < generations; generation++) {
        for (size_t i = 0; i < count; i++)
            children[i] = breed(breeder, parents, count);
        memcpy(parents, children, count * sizeof *parents);
    }
    climb(breeder, breeder->best);
    climb(breeder, (unsigned)masks - 1);
    free(parents);
}

static void factor(struct breeder *breeder, double *design, size_t rows)
{
    blas_triangulate(design, rows, breeder->terms + 1);
    for (size_t column = 0; column <= breeder->terms; column++)
        memcpy(breeder->triangle[column], design + column * rows, (column + 1) * sizeof *design);
}

static bool prisma_fit(const struct samples *samples, const struct options *options,
                       struct parameters *learned, size_t *free_parameters, struct error *error)
{
    size_t terms = 1 + (size_t)options->value[OPTION_DEGREE].numbers[0];
    if (!family_check_rows(samples, terms, error))
        return false;
    struct breeder breeder = {terms, (double)samples->inputs.rows, .random = {samples->seed}};
    double *design = polynomial_design(samples, terms, false, learned);
    factor(&breeder, design, samples->inputs.rows);
    free(design);

    breeder.bics = memory_array((size_t)1 << terms, sizeof(double));
    for (size_t mask = 0; mask < (size_t)1 << terms; mask++)
        breeder.bics[mask] = mask ? NAN : INFINITY;
    evolve(&breeder, (size_t)options->value[OPTION_POPULATION].numbers[0],
           (size_t)options->value[OPTION_GENERATIONS].numbers[0]);
    free(breeder.bics);
    if (!breeder.best)
        return error_fail(error, ERROR_FAILED, "the polynomial has no solution");
    double *coefficients = parameters_add(learned, "coefficients", terms);
    fit_mask(&breeder, breeder.best, coefficients);
    *free_parameters = polynomial_list_terms(coefficients, terms, learned);
    return true;
}

const struct family family_prisma = {
    .name = "prisma",
    .summary = "A sparse polynomial, its terms chosen by a genetic search",
    .options = prisma_options,
    .max_columns = 1,
    .fit = prisma_fit,
    .load = polynomial_load_sparse,
    .predict = polynomial_predict,
};
