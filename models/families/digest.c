#include "models/families/digest.h"

#include <math.h>

#include "base/memory.h"
#include "models/numeric/least_squares.h"
#include "models/numeric/statistics.h"

enum {
    SPACED_ROWS = 3000
};

/* One block holds the target, the weights and then the columns, each of `room` values. */
static double *make_room(struct digest *digest, size_t room, size_t columns)
{
    digest->target = memory_array(room * (columns + 2), sizeof(double));
    digest->root_weights = digest->target + room;
    digest->inputs = (struct matrix){.columns = columns};
    for (size_t j = 0; j < columns; j++)
        digest->inputs.column[j] = digest->target + (j + 2) * room;
    return digest->target + 2 * room;
}

static struct digest average_cells(const struct samples *samples, size_t cells)
{
    struct digest digest;
    double *x = make_room(&digest, cells, 1), *y = digest.target, *rows = digest.root_weights;
    const double *column = samples->inputs.column[0];
    double low, high;
    statistics_range(column, samples->inputs.rows, &low, &high);
    double gain = high > low ? (double)cells / (high - low) : 0;
    for (size_t i = 0; i < samples->inputs.rows; i++) {
        size_t cell = (size_t)clamp((column[i] - low) * gain, 0, (double)cells - 1);
        x[cell] += column[i];
        y[cell] += samples->target[i];
        rows[cell]++;
    }
    for (size_t cell = 0; cell < cells; cell++) {
        if (rows[cell] == 0)
            continue;
        size_t kept = digest.inputs.rows++;
        x[kept] = x[cell] / rows[cell];
        y[kept] = y[cell] / rows[cell];
        rows[kept] = sqrt(rows[cell]);
    }
    return digest;
}

struct digest digest_make(const struct samples *samples, size_t cells)
{
    const struct matrix *all = &samples->inputs;
    if (all->columns == 1)
        return average_cells(samples, cells);
    struct digest digest;
    size_t rows = all->rows < SPACED_ROWS ? all->rows : SPACED_ROWS;
    double *columns = make_room(&digest, rows, all->columns);
    digest.inputs.rows = rows;
    for (size_t i = 0; i < rows; i++) {
        size_t source = i * all->rows / rows;
        digest.target[i] = samples->target[source];
        digest.root_weights[i] = 1;
        for (size_t j = 0; j < all->columns; j++)
            columns[j * rows + i] = all->column[j][source];
    }
    return digest;
}

double digest_solve(const struct digest *digest, double *design, size_t terms, double *coefficients)
{
    size_t rows = digest->inputs.rows;
    if (rows < terms)
        return NAN;
    double *target = memory_array(rows, sizeof *target);
    for (size_t i = 0; i < rows; i++)
        target[i] = digest->target[i] * digest->root_weights[i];
    for (size_t term = 0; term < terms; term++)
        for (size_t i = 0; i < rows; i++)
            design[term * rows + i] *= digest->root_weights[i];
    double sse = least_squares_fit(design, target, rows, terms, LOSS_OLS, coefficients);
    free(target);
    return sse;
}

void digest_free(struct digest *digest)
{
    free(digest->target);
}
