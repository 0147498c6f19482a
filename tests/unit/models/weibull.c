#include "models/wind/weibull.h"
#include "models/numeric/random.h"
#include "models/wind/air.h"
#include "tests/unit/unit.h"

static struct wind_sample sample;

static void draw(double k, double c)
{
    struct history history = {0};
    struct random random = {3};
    for (size_t i = 0; i < 40000; i++)
        history_set(&history, history_add(&history), FIELD_WIND_SPEED,
                    i % 100 ? c * pow(-log(random_uniform(&random, 1e-12, 1)), 1 / k) : 0);
    struct error error;
    ck_assert(wind_sample_make(&sample, &history, &error));
    history_clear(&history);
}

TEST(every_weibull_method_recovers_a_planted_wind)
{
    const struct weibull winds[] = {{1.6, 6}, {2, 8.5}, {3, 11}};
    for (size_t i = 0; i < 3; i++) {
        draw(winds[i].k, winds[i].c);
        ck_assert_uint_eq(sample.calms, 400);
        for (const struct weibull_method *method = weibull_methods; method->name; method++) {
            struct weibull found = method->fit(&sample, 1);
            ck_assert_msg((method->only_if_asked && winds[i].k != 2) ||
                              (fabs(found.k / winds[i].k - 1) < 0.05 &&
                               fabs(found.c / winds[i].c - 1) < 0.015),
                          "%s: k %g, c %g", method->name, found.k, found.c);
        }
        wind_sample_clear(&sample);
    }
}

TEST(the_measures_of_an_exponential_wind_are_as_worked_by_hand)
{
    /* With k and c of 1 the density is exp(-v), and the mean cube is 6. */
    struct wind_sample two_bins = {100, .mean_cube = 5, .bins = 2, .frequency = {0.7, 0.3}};
    struct weibull_measures measures = weibull_measure((struct weibull){1, 1}, &two_bins);
    ck_assert_double_eq_tol(measures.mae, (0.093469 + 0.076870) / 2, 1e-6);
    ck_assert_double_eq_tol(measures.rmse, 0.085573, 1e-6);
    ck_assert_double_eq_tol(measures.r2, 1 - 0.0146455 / 0.08, 1e-5);
    ck_assert_double_eq_tol(measures.chi2, 6.7879 * 6.7879 / 63.2121 + 6.7456 * 6.7456 / 23.2544,
                            1e-3);
    ck_assert_double_eq_tol(measures.power_density_error, 20, 1e-9);
}

TEST(the_density_of_air_is_the_standards)
{
    ck_assert_double_eq_tol(air_density(15, 1013.25, 50), 1.221231, 1e-6);
    ck_assert_double_eq(air_density(15, 1013.25, NAN), air_density(15, 1013.25, 50));
    ck_assert(isnan(air_density(15, NAN, 50)));
    ck_assert_double_eq_tol(air_normalise_speed(10, 1.225 * 1.331), 11, 1e-12);
}
