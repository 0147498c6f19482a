#include "models/numeric/clusters.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/memory.h"
#include "models/numeric/matrix.h"
#include "models/numeric/random.h"
#include "models/numeric/statistics.h"

enum {
    MAX_ROUNDS = 1000,
    CANDIDATES = 1000, /* evenly spaced rows; the work is the square of this */
};

/* Chiu's settings. The last two are shares of the first centre's potential. */
static const double SQUASH = 1.25, SURELY_A_CENTRE = 0.5, NEVER_A_CENTRE = 0.15;

/* On sorted values each cluster is a run, whose mean comes from the running `sums`. */
static bool move_centres(const double *sorted, const double *sums, size_t count, size_t clusters,
                         double *centres)
{
    bool moved = false;
    for (size_t k = 0, first = 0; k < clusters; k++) {
        size_t end = k + 1 == clusters ? count : first;
        for (size_t past = count; end < past;) {
            size_t middle = (end + past) / 2;
            if (2 * sorted[middle] <= centres[k] + centres[k + 1])
                end = middle + 1;
            else
                past = middle;
        }
        double centre =
            end > first ? (sums[end] - sums[first]) / (double)(end - first) : centres[k];
        moved |= centre != centres[k];
        centres[k] = centre;
        first = end;
    }
    return moved;
}

void clusters_kmeans(const double *values, size_t count, size_t clusters, double *centres)
{
    double *sorted = memory_copy(values, count * sizeof *values);
    double *sums = memory_array(count + 1, sizeof *sums);
    statistics_sort(sorted, count);
    for (size_t i = 0; i < count; i++)
        sums[i + 1] = sums[i] + sorted[i];
    for (size_t k = 0; k < clusters; k++)
        centres[k] = sorted[(2 * k + 1) * count / (2 * clusters)];
    for (int round = 0; round < MAX_ROUNDS; round++)
        if (!move_centres(sorted, sums, count, clusters, centres))
            break;
    statistics_sort(centres, clusters);
    free(sums);
    free(sorted);
}

void clusters_distances(const double *point, const double *others, size_t count, size_t columns,
                        double *restrict distances)
{
    memset(distances, 0, count * sizeof *distances);
    for (size_t j = 0; j < columns; j++) {
        const double *column = others + j * count, own = point[j];
        for (size_t k = 0; k < count; k++)
            distances[k] += (column[k] - own) * (column[k] - own);
    }
}

/* Each next seed is a point drawn by its squared distance from the seeds so far. */
static size_t scatter_seeds(const double *points, size_t count, size_t columns, size_t most,
                            struct random *random, uint32_t *nearest)
{
    double *least = memory_array(2 * count, sizeof *least), *distances = least + count;
    uint32_t seeds = 0;
    for (size_t next = random_below(random, count); seeds < most && next < count; seeds++) {
        double point[MAX_COLUMNS], total = 0;
        for (size_t j = 0; j < columns; j++)
            point[j] = points[j * count + next];
        clusters_distances(point, points, count, columns, distances);
        for (size_t i = 0; i < count; i++) {
            if (seeds == 0 || distances[i] < least[i]) {
                least[i] = distances[i];
                nearest[i] = seeds;
            }
            total += least[i];
        }
        double drawn = random_uniform(random, 0, total), sum = 0;
        for (next = 0; next < count && (sum += least[next]) <= drawn;)
            next++;
    }
    free(least);
    return seeds;
}

/* Many centres from good seeds gain little by moving more than once. */
size_t clusters_of_points(const double *points, size_t count, size_t columns, size_t most,
                          uint64_t seed, double *centres, uint32_t *nearest)
{
    size_t clusters = scatter_seeds(points, count, columns, most, &(struct random){seed}, nearest);
    double *sizes = memory_array(clusters, sizeof *sizes);
    for (size_t i = 0; i < count; i++)
        sizes[nearest[i]]++;
    memset(centres, 0, clusters * columns * sizeof *centres);
    for (size_t j = 0; j < columns; j++)
        for (size_t i = 0; i < count; i++)
            centres[j * clusters + nearest[i]] += points[j * count + i] / sizes[nearest[i]];
    free(sizes);
    return clusters;
}

/* Points in units of the radius, one after another. */
struct cloud {
    size_t count, dimensions;
    double *points;
};

static double squared_distance(const struct cloud *cloud, size_t a, size_t b)
{
    const double *from = cloud->points + a * cloud->dimensions;
    const double *to = cloud->points + b * cloud->dimensions;
    double sum = 0;
    for (size_t j = 0; j < cloud->dimensions; j++)
        sum += (from[j] - to[j]) * (from[j] - to[j]);
    return sum;
}

static size_t pick_centres(const struct cloud *cloud, double *potential, size_t most,
                           size_t *chosen)
{
    double first_potential = 0;
    for (size_t count = 0;;) {
        size_t best = 0;
        for (size_t i = 1; i < cloud->count; i++)
            best = potential[i] > potential[best] ? i : best;
        double height = potential[best], nearest = INFINITY;
        first_potential = count ? first_potential : height;
        if (count == most || height < NEVER_A_CENTRE * first_potential)
            return count;
        for (size_t k = 0; k < count; k++)
            nearest = fmin(nearest, sqrt(squared_distance(cloud, best, chosen[k])));
        potential[best] = 0;
        if (height < SURELY_A_CENTRE * first_potential && nearest + height / first_potential < 1)
            continue;
        chosen[count++] = best;
        for (size_t i = 0; i < cloud->count; i++)
            potential[i] -= height * exp(-4 / (SQUASH * SQUASH) * squared_distance(cloud, best, i));
    }
}

size_t clusters_subtractive(const double *const *columns, size_t column_count, size_t rows,
                            double radius, size_t most, size_t *chosen)
{
    if (rows == 0)
        return 0;
    struct cloud cloud = {rows < CANDIDATES ? rows : CANDIDATES, column_count};
    cloud.points = memory_array(cloud.count * column_count, sizeof(double));
    for (size_t j = 0; j < column_count; j++) {
        double low, high;
        statistics_range(columns[j], rows, &low, &high);
        for (size_t i = 0; high > low && i < cloud.count; i++)
            cloud.points[i * column_count + j] =
                (columns[j][i * rows / cloud.count] - low) / ((high - low) * radius);
    }
    double potential[CANDIDATES] = {0};
    for (size_t a = 0; a < cloud.count; a++) {
        potential[a] += 1;
        for (size_t b = 0; b < a; b++) {
            double pull = exp(-4 * squared_distance(&cloud, a, b));
            potential[a] += pull;
            potential[b] += pull;
        }
    }
    size_t count = pick_centres(&cloud, potential, most, chosen);
    for (size_t k = 0; k < count; k++)
        chosen[k] = chosen[k] * rows / cloud.count;
    free(cloud.points);
    return count;
}
