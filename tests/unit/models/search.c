#include <math.h>

#include "models/numeric/clusters.h"
#include "models/numeric/dbscan.h"
#include "models/numeric/search.h"
#include "tests/unit/unit.h"

/* A bowl with ripples, each of which traps a local search. Its lowest point is 1, at 1.5. */
static double rippled_bowl(const double *point, void *dimensions)
{
    double cost = 1;
    for (size_t j = 0; j < *(size_t *)dimensions; j++)
        cost += pow(point[j] - 1.5, 2) + 1 - cos(5 * (point[j] - 1.5));
    return cost;
}

TEST(each_search_finds_the_lowest_of_many_hollows)
{
    void (*const searches[])(const struct search *, struct random *,
                             double *) = {search_evolution, search_swarm, search_cuckoo};
    size_t dimensions = 2;
    struct search search = {2, {-5, -5}, {5, 5}, rippled_bowl, &dimensions};
    for (size_t i = 0; i < 15; i++) {
        double best[2] = {-4, 4};
        searches[i % 3](&search, &(struct random){i}, best);
        ck_assert_msg(hypot(best[0] - 1.5, best[1] - 1.5) < 0.02, "search %zu", i);
    }
    double best;
    search.dimensions = dimensions = 1;
    search_line(&search, &best);
    ck_assert_double_eq_tol(best, 1.5, 0.01);
}

enum {
    POINTS = 400
};

static double x[POINTS], y[POINTS];

static size_t count_near(size_t point, const bool *among)
{
    size_t count = 0;
    for (size_t i = 0; i < POINTS; i++)
        count += (!among || among[i]) && hypot(x[i] - x[point], y[i] - y[point]) <= 1;
    return count;
}

TEST(dbscan_agrees_with_its_definition)
{
    struct random random = {4};
    size_t noise = 0;
    for (size_t neighbours = 1; neighbours <= 12; neighbours++) {
        bool is_core[POINTS], is_noise[POINTS];
        for (size_t i = 0; i < POINTS; i++) {
            x[i] = random_normal(&random) * 4;
            y[i] = random_normal(&random) * (i % 3 ? 4 : 0.1);
        }
        dbscan_find_noise(x, y, POINTS, neighbours, is_noise);
        for (size_t i = 0; i < POINTS; i++)
            is_core[i] = count_near(i, NULL) >= neighbours;
        for (size_t i = 0; i < POINTS; i++) {
            REQUIRE(is_noise[i] == !count_near(i, is_core), "point %zu of %zu", i, neighbours);
            noise += is_noise[i];
        }
    }
    ck_assert_uint_gt(noise, POINTS);
}

TEST(subtractive_clustering_finds_planted_clumps)
{
    struct random random = {5};
    for (size_t i = 0; i < POINTS; i++) {
        x[i] = (double)(i % 3) * 10 + random_normal(&random) / 2;
        y[i] = (i % 3 == 1 ? 20 : 0) + random_normal(&random) / 2;
    }
    size_t chosen[10];
    ck_assert_uint_eq(clusters_subtractive((const double *[]){x, y}, 2, POINTS, 0.3, 10, chosen),
                      3);
    ck_assert_uint_eq(1U << chosen[0] % 3 | 1U << chosen[1] % 3 | 1U << chosen[2] % 3, 7);
}
