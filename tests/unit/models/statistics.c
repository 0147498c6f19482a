#include <math.h>

#include "models/numeric/clusters.h"
#include "models/numeric/random.h"
#include "models/numeric/statistics.h"
#include "tests/unit/unit.h"

TEST(quantiles_of_a_shuffled_ramp_lie_on_it)
{
    struct random random = {3};
    for (size_t count = 1; count < 200; count++) {
        double values[200], share = random_uniform(&random, 0, 1);
        for (size_t i = 0; i < count; i++) {
            size_t other = random_below(&random, i + 1);
            values[i] = (double)i;
            values[i] = values[other];
            values[other] = (double)i;
        }
        ck_assert_double_eq_tol(statistics_quantile(values, count, share),
                                share * (double)(count - 1), 1e-9);
    }
}

TEST(interpolation_is_level_past_the_ends)
{
    const double x[] = {0, 1, 3, 4, 8}, y[] = {0, 10, 30, 20, 0};
    const double at[] = {-1, 0.5, 1, 2, 3.5, 7, 9}, expected[] = {0, 5, 10, 20, 25, 5, 0};
    for (size_t i = 0; i < 7; i++)
        ck_assert_double_eq_tol(statistics_interpolate(x, y, 5, at[i]), expected[i], 1e-12);
}

TEST(kmeans_finds_planted_clusters)
{
    struct random random = {4};
    double values[900], centres[3];
    for (size_t i = 0; i < 900; i++)
        values[i] = 10.0 * (double)(i % 3) + random_normal(&random);
    clusters_kmeans(values, 900, 3, centres);
    for (size_t k = 0; k < 3; k++)
        ck_assert_double_eq_tol(centres[k], 10.0 * (double)k, 0.2);
}

TEST(the_kolmogorov_statistic_is_the_widest_gap)
{
    double first[200], second[200], p;
    for (int i = 0; i < 200; i++) {
        first[i] = floor(i / 2.0);
        second[i] = first[i] + 10;
    }
    /* A gap of 0.1 between samples of 200 is 1 on Kolmogorov's scale, which is passed 27% of the
     * time. */
    ck_assert_double_eq_tol(statistics_kolmogorov(first, second, 200, &p), 0.1, 1e-12);
    ck_assert_double_eq_tol(p, 0.27, 1e-5);
    ck_assert(statistics_kolmogorov(first, first, 200, &p) == 0 && p == 1);
}
