#include "models/families/gaussians.h"

#include <math.h>

#include "base/memory.h"
#include "models/numeric/blas.h"
#include "models/numeric/clusters.h"
#include "models/numeric/kernels.h"
#include "models/numeric/statistics.h"

enum {
    MOST_ROWS = 40000, /* more change little, and each costs a number for every centre */
    STRETCHES = 40,    /* neighbouring rows are alike, so whole stretches are kept back */
    KEPT_BACK_EVERY = 5,
};

struct layout layout_make(const struct samples *samples, size_t most_centres,
                          struct parameters *learned)
{
    size_t all = samples->inputs.rows, rows = all < MOST_ROWS ? all : MOST_ROWS;
    size_t columns = samples->inputs.columns;
    double *means = parameters_add(learned, "means", columns);
    double *deviations = parameters_add(learned, "deviations", columns);
    struct layout layout = {
        .rows = rows,
        .columns = columns,
        .points = memory_array(rows * columns, sizeof(double)),
        .target = memory_array(rows, sizeof(double)),
        .centres = memory_array(most_centres * columns, sizeof(double)),
        .nearest = memory_array(rows, sizeof(uint32_t)),
    };
    for (size_t j = 0; j < columns; j++) {
        const double *column = samples->inputs.column[j];
        statistics_standard(column, all, &means[j], &deviations[j]);
        for (size_t i = 0; i < rows; i++)
            layout.points[j * rows + i] = (column[i * all / rows] - means[j]) / deviations[j];
    }
    for (size_t i = 0; i < rows; i++)
        layout.target[i] = samples->target[i * all / rows];
    layout.count = clusters_of_points(layout.points, rows, columns, most_centres, samples->seed,
                                      layout.centres, layout.nearest);
    return layout;
}

void layout_distances(const struct layout *layout, size_t row, double *distances)
{
    double point[MAX_COLUMNS];
    for (size_t j = 0; j < layout->columns; j++)
        point[j] = layout->points[j * layout->rows + row];
    clusters_distances(point, layout->centres, layout->count, layout->columns, distances);
}

bool layout_keeps_back(const struct layout *layout, size_t row)
{
    return row * STRETCHES / layout->rows % KEPT_BACK_EVERY == KEPT_BACK_EVERY / 2;
}

void layout_store(const struct layout *layout, const int *chosen, size_t count, double spread,
                  struct parameters *learned)
{
    *parameters_add(learned, "spread", 1) = spread;
    double *centres = parameters_add(learned, "centres", count * layout->columns);
    for (size_t j = 0; j < layout->columns; j++)
        for (size_t k = 0; k < count; k++)
            *centres++ = layout->centres[j * layout->count + (chosen ? (size_t)chosen[k] : k)];
}

void layout_free(struct layout *layout)
{
    free(layout->points);
    free(layout->target);
    free(layout->centres);
    free(layout->nearest);
}

bool gaussians_load(struct gaussians *gaussians, const struct parameters *parameters,
                    size_t columns, struct error *error)
{
    const struct parameter *weights =
        parameters_find(parameters, "weights", 1, MAX_GAUSSIANS, error);
    const double *spread = weights ? parameters_positive(parameters, "spread", 1, error) : NULL;
    if (!spread || !blas_check(error))
        return false;
    *gaussians = (struct gaussians){
        .count = weights->count,
        .means = parameters_values(parameters, "means", columns, error),
        .deviations = parameters_positive(parameters, "deviations", columns, error),
        .centres = parameters_values(parameters, "centres", weights->count * columns, error),
        .weights = weights->values,
        .spread = *spread,
    };
    return gaussians->means && gaussians->deviations && gaussians->centres;
}

void gaussians_distances(const struct gaussians *gaussians, const struct matrix *inputs, size_t row,
                         double *distances)
{
    double point[MAX_COLUMNS];
    for (size_t j = 0; j < inputs->columns; j++)
        point[j] = (inputs->column[j][row] - gaussians->means[j]) / gaussians->deviations[j];
    clusters_distances(point, gaussians->centres, gaussians->count, inputs->columns, distances);
}

void gaussians_heights(const double *distances, size_t count, double peak, double spread,
                       double *heights)
{
    /* Smaller heights count for nothing, and their products would be slow subnormal numbers. */
    const double lowest_exponent = -100;
    double gain = 0.5 / (spread * spread);
    for (size_t k = 0; k < count; k++)
        heights[k] = clamp((peak - distances[k]) * gain, lowest_exponent, 0);
    kernels()->exp(heights, count);
}
