#include "models/numeric/least_squares.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/numeric/blas.h"
#include "models/numeric/statistics.h"

/* Each keeps 95% of the efficiency of least squares on normal errors. */
static const double HUBER_CONSTANT = 1.345;
static const double BISQUARE_CONSTANT = 4.685;

static const double RANK_TOLERANCE = 1e-12;
static const double CONVERGED = 1e-8; /* relative change in the squared error */

enum {
    MAX_REWEIGHTINGS = 100
};

struct problem {
    const double *design, *target;
    size_t rows, terms;
    double *root_weights, *residuals;
    double *matrix, *vector; /* LAPACK overwrites these */
};

/* Solves with the current weights and refreshes the residuals. */
static double solve(struct problem *p, double *coefficients)
{
    for (size_t term = 0; term < p->terms; term++)
        for (size_t i = 0; i < p->rows; i++)
            p->matrix[term * p->rows + i] = p->design[term * p->rows + i] * p->root_weights[i];
    for (size_t i = 0; i < p->rows; i++)
        p->vector[i] = p->target[i] * p->root_weights[i];
    int rows = (int)p->rows, terms = (int)p->terms;
    if (!blas_least_squares(p->matrix, p->rows, p->terms, RANK_TOLERANCE, p->vector))
        return NAN;
    memcpy(coefficients, p->vector, p->terms * sizeof *coefficients);
    memcpy(p->residuals, p->target, p->rows * sizeof *p->residuals);
    blas()->dgemv(CblasColMajor, CblasNoTrans, rows, terms, -1, p->design, rows, coefficients, 1, 1,
                  p->residuals, 1);
    return blas()->ddot(rows, p->residuals, 1, p->residuals, 1);
}

/* False when most rows fit exactly, which leaves no scale to weigh by. */
static bool reweigh(struct problem *p, enum loss loss)
{
    memcpy(p->vector, p->residuals, p->rows * sizeof *p->vector);
    double scale = statistics_robust_scale(p->vector, p->rows);
    if (!(scale > 0))
        return false;
    for (size_t i = 0; i < p->rows; i++) {
        double size = fabs(p->residuals[i]) / scale;
        double share = size / BISQUARE_CONSTANT;
        if (loss == LOSS_HUBER)
            p->root_weights[i] = size <= HUBER_CONSTANT ? 1 : sqrt(HUBER_CONSTANT / size);
        else
            p->root_weights[i] = share < 1 ? 1 - share * share : 0;
    }
    return true;
}

double least_squares_fit(const double *design, const double *target, size_t rows, size_t terms,
                         enum loss loss, double *coefficients)
{
    double *space = memory_array(rows * (terms + 3), sizeof *space);
    struct problem problem = {
        .design = design,
        .target = target,
        .rows = rows,
        .terms = terms,
        .root_weights = space,
        .residuals = space + rows,
        .vector = space + 2 * rows,
        .matrix = space + 3 * rows,
    };
    for (size_t i = 0; i < rows; i++)
        problem.root_weights[i] = 1;
    double sse = solve(&problem, coefficients);
    for (int round = 0; loss != LOSS_OLS && round < MAX_REWEIGHTINGS; round++) {
        if (isnan(sse) || !reweigh(&problem, loss))
            break;
        double previous = sse;
        sse = solve(&problem, coefficients);
        if (fabs(sse - previous) <= CONVERGED * previous)
            break;
    }
    free(space);
    return sse;
}
