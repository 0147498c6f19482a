#include <math.h>

#include "models/numeric/kernels.h"
#include "models/numeric/random.h"
#include "tests/unit/unit.h"

enum {
    COUNT = 4099 /* not a multiple of any vector's length */
};

static void fill(double *values, double low, double high)
{
    struct random random = {7};
    for (size_t i = 0; i < COUNT; i++)
        values[i] = random_uniform(&random, low, high);
    values[0] = low;
    values[1] = high;
    values[2] = 0;
}

/* Against the C library, so that the portable kernels are checked where there is no AVX2. */
static void check_kernels(const struct kernels *kernels)
{
    static double x[COUNT], y[COUNT], z[COUNT];
    fill(x, -25, 25);
    x[3] = 1e300;
    memcpy(y, x, sizeof x);
    kernels->tanh(y, COUNT, 0.25);
    for (size_t i = 0; i < COUNT; i++)
        REQUIRE(fabs(y[i] - tanh(x[i] + 0.25)) < 1e-13, "%s tanh(%g)", kernels->name, x[i]);

    fill(x, -690, 0);
    memcpy(y, x, sizeof x);
    y[3] = -1e300;
    x[3] = -700;
    kernels->exp(y, COUNT);
    for (size_t i = 0; i < COUNT; i++)
        REQUIRE(fabs(y[i] / exp(x[i]) - 1) < 1e-12, "%s exp(%g)", kernels->name, x[i]);

    fill(x, -720, 720);
    kernels->sincos(x, COUNT, y, z);
    for (size_t i = 0; i < COUNT; i++)
        REQUIRE(hypot(y[i] - sin(x[i] * M_PI / 180), z[i] - cos(x[i] * M_PI / 180)) < 1e-13,
                "%s sincos(%g)", kernels->name, x[i]);
}

TEST(each_set_of_kernels_agrees_with_the_c_library)
{
    check_kernels(&kernels_portable);
    if (kernels_avx2())
        check_kernels(kernels_avx2());
}

TEST(the_fastest_kernels_are_chosen_at_run_time)
{
    kernels_start();
    ck_assert_ptr_eq(kernels(), kernels_avx2() ? kernels_avx2() : &kernels_portable);
}

TEST(a_kernel_leaves_what_follows_its_array_alone)
{
    kernels_start();
    double values[] = {1, 1, 1, 1, 1, 1, 1, 1};
    kernels()->tanh(values, 5, 0);
    ck_assert(values[4] == values[0] && values[4] < 1 && values[5] == 1);
}
