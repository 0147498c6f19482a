#include "models/numeric/kmeans.h"

#include <stdbool.h>

#include "base/memory.h"

enum {
    MAX_ROUNDS = 1000
};

static int by_value(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* On sorted values each cluster is a run, so one sweep assigns them all. */
static bool move_centres(const double *sorted, size_t count, size_t clusters, double *centres)
{
    bool moved = false;
    size_t i = 0;
    for (size_t k = 0; k < clusters; k++) {
        size_t first = i;
        double sum = 0;
        while (i < count && (k + 1 == clusters || 2 * sorted[i] <= centres[k] + centres[k + 1]))
            sum += sorted[i++];
        double centre = i > first ? sum / (double)(i - first) : centres[k];
        moved |= centre != centres[k];
        centres[k] = centre;
    }
    return moved;
}

void kmeans_centres(const double *values, size_t count, size_t clusters, double *centres)
{
    double *sorted = memory_copy(values, count * sizeof *values);
    qsort(sorted, count, sizeof *sorted, by_value);
    for (size_t k = 0; k < clusters; k++)
        centres[k] = sorted[(2 * k + 1) * count / (2 * clusters)];
    for (int round = 0; round < MAX_ROUNDS; round++)
        if (!move_centres(sorted, count, clusters, centres))
            break;
    qsort(centres, clusters, sizeof *centres, by_value);
    free(sorted);
}
