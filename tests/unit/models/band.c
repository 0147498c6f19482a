#include <math.h>

#include "models/band.h"
#include "models/numeric/random.h"
#include "tests/unit/unit.h"

TEST(the_band_follows_planted_skewed_scatter)
{
    enum {
        COUNT = 60000
    };
    static double at[COUNT], residuals[COUNT];
    struct random random = {5};
    for (size_t i = 0; i < COUNT; i++) {
        at[i] = random_uniform(&random, 0, 10);
        double normal = random_normal(&random);
        residuals[i] = normal * (normal < 0 ? 3 : 1) * (1 + at[i]);
    }
    struct band band;
    band_calibrate(&band, at, residuals, COUNT, 0.5, 0.01);
    for (int place = 1; place < 10; place++) {
        double below, above, deviation = 1 + place;
        band_widths(&band, place, &below, &above);
        ck_assert_double_eq_tol(below / (3 * deviation), 1.96, 0.2);
        ck_assert_double_eq_tol(above / deviation, 1.96, 0.2);
    }
    band_free(&band);
}

TEST(the_band_has_width_even_with_no_scatter)
{
    double at[100], residuals[100] = {0}, below, above;
    for (size_t i = 0; i < 100; i++)
        at[i] = 2;
    struct band band;
    band_calibrate(&band, at, residuals, 100, 0.5, 7);
    band_widths(&band, 1e9, &below, &above);
    ck_assert(below == 7 && above == 7);
    band_free(&band);
}
