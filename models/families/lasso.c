/*
 * A polynomial with an L1 penalty (Maya and Barreto, section 3.5). It minimises half the mean
 * squared error plus lambda times the summed sizes of the coefficients of the standardised powers.
 */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/families/polynomial.h"
#include "models/numeric/blas.h"

enum {
    SIDE = POLYNOMIAL_MAX_DEGREE + 2,
    FOLDS = 5,
    LAMBDAS = 50,
    MAX_MOVES = 500,
};

/* Lambdas are tried from the least that leaves only a constant, down to this share of it. */
static const double LEAST_LAMBDA = 1e-7;

enum {
    OPTION_DEGREE,
    OPTION_LAMBDA
};

static const struct option_row lasso_options[] = {
    [OPTION_DEGREE] = {"degree", "10", "the highest power", .numbers = 1, .low = 1,
                       .high = POLYNOMIAL_MAX_DEGREE, .whole = true},
    [OPTION_LAMBDA] = {"lambda", "cv", "the penalty, in the output's unit", .choices = "cv",
                       .numbers = 1, .low = 0, .high = 1e9},
    {0},
};

/* Sums of products of the powers from 0 up, and then of the target, at place `terms`. */
struct moments {
    size_t terms;
    double sum[SIDE][SIDE];
};

/* The same as correlations between the powers, and their covariances with the target. */
struct problem {
    size_t terms;
    double mean[SIDE], scale[SIDE], product[SIDE][SIDE];
};

static struct problem standardise(const struct moments *moments)
{
    struct problem p = {.terms = moments->terms};
    double rows = moments->sum[0][0];
    for (size_t j = 1; j <= p.terms; j++) {
        p.mean[j] = moments->sum[0][j] / rows;
        double variance = moments->sum[j][j] / rows - p.mean[j] * p.mean[j];
        p.scale[j] = j < p.terms && variance > 0 ? sqrt(variance) : 1;
        for (size_t k = 1; k <= j; k++)
            p.product[j][k] = p.product[k][j] =
                (moments->sum[j][k] / rows - p.mean[j] * p.mean[k]) / (p.scale[j] * p.scale[k]);
    }
    return p;
}

/* Heads for the best weights with these signs. Returns false if one reached zero on the way. */
static bool move(const struct problem *p, double lambda, double *signs, double *weights)
{
    double matrix[SIDE * SIDE] = {0}, goal[SIDE] = {0}, reach = 1;
    for (size_t j = 0; j < p->terms; j++) {
        for (size_t k = 0; k < p->terms; k++)
            matrix[j * SIDE + k] = signs[j] != 0 && signs[k] != 0 ? p->product[j][k] : j == k;
        goal[j] = signs[j] != 0 ? p->product[j][p->terms] - lambda * signs[j] : 0;
    }
    if (!blas_solve(matrix, p->terms, SIDE, goal))
        return true;
    size_t stopper = 0;
    for (size_t j = 1; j < p->terms; j++) {
        if (goal[j] * signs[j] < 0 && weights[j] / (weights[j] - goal[j]) < reach) {
            reach = weights[j] / (weights[j] - goal[j]);
            stopper = j;
        }
    }
    for (size_t j = 1; j < p->terms; j++)
        weights[j] += reach * (goal[j] - weights[j]);
    signs[stopper] = weights[stopper] = 0;
    return stopper == 0;
}

/* An active-set method, from the weights given. Coordinate descent crawls on powers so alike. */
static void solve(const struct problem *p, double lambda, double *weights)
{
    double signs[SIDE] = {0};
    for (size_t j = 1; j < p->terms; j++)
        signs[j] = (weights[j] > 0) - (weights[j] < 0);
    for (int moves = 0; moves < MAX_MOVES; moves++) {
        if (!move(p, lambda, signs, weights))
            continue;
        size_t joiner = 0;
        double strongest = lambda;
        for (size_t j = 1; j < p->terms; j++) {
            double pull =
                p->product[j][p->terms] - blas()->ddot((int)p->terms, p->product[j], 1, weights, 1);
            if (signs[j] == 0 && fabs(pull) > fabs(strongest)) {
                strongest = pull;
                joiner = j;
            }
        }
        if (!joiner)
            return;
        signs[joiner] = copysign(1, strongest);
    }
}

static void unstandardise(const struct problem *p, const double *weights, double *coefficients)
{
    coefficients[0] = p->mean[p->terms];
    for (size_t j = 1; j < p->terms; j++) {
        coefficients[j] = weights[j] / p->scale[j];
        coefficients[0] -= coefficients[j] * p->mean[j];
    }
}

static double squared_error(const struct moments *moments, double *coefficients)
{
    coefficients[moments->terms] = -1;
    double sse = 0;
    for (size_t j = 0; j <= moments->terms; j++)
        for (size_t k = 0; k <= moments->terms; k++)
            sse += coefficients[j] * coefficients[k] * moments->sum[j][k];
    return sse;
}

static struct moments add_folds(const struct moments *folds, size_t left_out)
{
    struct moments total = {.terms = folds->terms};
    for (size_t fold = 0; fold < FOLDS; fold++)
        for (size_t j = 0; fold != left_out && j < SIDE; j++)
            blas()->daxpy(SIDE, 1, folds[fold].sum[j], 1, total.sum[j], 1);
    return total;
}

static double cross_validate(const struct moments *folds, const struct problem *whole)
{
    double largest = 0, errors[LAMBDAS] = {0}, ratio = pow(LEAST_LAMBDA, 1.0 / (LAMBDAS - 1));
    for (size_t j = 1; j < whole->terms; j++)
        largest = fmax(largest, fabs(whole->product[j][whole->terms]));
    for (size_t fold = 0; fold < FOLDS; fold++) {
        struct moments others = add_folds(folds, fold);
        struct problem problem = standardise(&others);
        double weights[SIDE] = {0}, coefficients[SIDE];
        for (int i = 0; i < LAMBDAS; i++) {
            solve(&problem, largest * pow(ratio, i), weights);
            unstandardise(&problem, weights, coefficients);
            errors[i] += squared_error(&folds[fold], coefficients);
        }
    }
    int best = 0;
    for (int i = 1; i < LAMBDAS; i++)
        best = errors[i] < errors[best] ? i : best;
    return largest * pow(ratio, best);
}

static bool lasso_fit(const struct samples *samples, const struct options *options,
                      struct parameters *learned, size_t *free_parameters, struct error *error)
{
    size_t rows = samples->inputs.rows,
           terms = 1 + (size_t)options->value[OPTION_DEGREE].numbers[0];
    if (!family_check_rows(samples, terms + FOLDS, error))
        return false;
    double *design = polynomial_design(samples, terms, true, learned);
    struct moments folds[FOLDS] = {0};
    for (size_t fold = 0; fold < FOLDS; fold++) {
        size_t first = fold * rows / FOLDS, count = (fold + 1) * rows / FOLDS - first;
        folds[fold].terms = terms;
        blas()->dgemm(CblasColMajor, CblasTrans, CblasNoTrans, (int)terms + 1, (int)terms + 1,
                      (int)count, 1, design + first, (int)rows, design + first, (int)rows, 0,
                      folds[fold].sum[0], SIDE);
    }
    free(design);
    struct moments all = add_folds(folds, FOLDS);
    struct problem whole = standardise(&all);
    const struct option_value *given = &options->value[OPTION_LAMBDA];
    double lambda = given->count ? given->numbers[0] : cross_validate(folds, &whole);
    *parameters_add(learned, "lambda", 1) = lambda;

    double weights[SIDE] = {0}, *coefficients = parameters_add(learned, "coefficients", terms);
    solve(&whole, lambda, weights);
    unstandardise(&whole, weights, coefficients);
    *free_parameters = polynomial_list_terms(coefficients, terms, learned);
    return true;
}

static void *lasso_load(const struct parameters *parameters, size_t columns, struct error *error)
{
    return parameters_values(parameters, "lambda", 1, error)
               ? polynomial_load_sparse(parameters, columns, error)
               : NULL;
}

const struct family family_lasso = {
    .name = "lasso",
    .summary = "A polynomial with an L1 penalty",
    .options = lasso_options,
    .max_columns = 1,
    .fit = lasso_fit,
    .load = lasso_load,
    .predict = polynomial_predict,
};
