#include <math.h>

#include "base/memory.h"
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

/* Three units over two inputs: an odd number, as units may go through in pairs. */
static void check_layer(const struct kernels *kernels, bool has_tanh)
{
    static const double weights[] = {1, 0, 0.5, -2, -0.01, 0.25, 0.25, -1, 0};
    static double x[COUNT];
    fill(x, -25, 25);
    x[3] = 1e300;
    for (size_t first = 0; first + KERNEL_TILE < COUNT; first += KERNEL_TILE) {
        double units[5][KERNEL_TILE];
        size_t rows = KERNEL_TILE - first / KERNEL_TILE % KERNEL_TILE;
        memcpy(units[0], x + first, sizeof *units);
        memcpy(units[1], x + first + 1, sizeof *units);
        kernels->layer(&(struct layer){2, 3, weights, has_tanh, units}, rows);
        for (size_t unit = 0; unit < 3; unit++)
            for (size_t i = 0; i < rows; i++) {
                double sum = weights[6 + unit] + weights[2 * unit] * units[0][i] +
                             weights[2 * unit + 1] * units[1][i];
                double right = has_tanh ? tanh(sum) : sum;
                REQUIRE(fabs(units[2 + unit][i] - right) < 1e-14 * fmax(1, fabs(right)),
                        "%s layer of %g", kernels->name, sum);
            }
    }
}

/* The marks are 0, 1, 4, 9 and so on, but two are the same. */
static void check_ranks(const struct kernels *kernels)
{
    static const double marks[KERNEL_MARKS] = {0, 1, 4, 9, 16, 25, 36, 49, 49};
    static const double values[] = {-3, 0.5, 4, 6.5, 30.5, 49, 1e300};
    static const double eighths[] = {0, 0.5, 2, 2.5, 5.5, 7, 7};
    double ranks[COUNT_OF(values)];
    kernels->rank(marks, values, COUNT_OF(values), ranks);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        ck_assert_double_eq_tol(ranks[i], eighths[i] / 8, 1e-15);
}

/* Down the table it rises by 10 a knot. Across, it goes 0, 1, 2, 3 and wraps back to 0. */
static void check_tables(const struct kernels *kernels)
{
    static const double table[] = {0, 1, 2, 3, 10, 11, 12, 13, 20, 21, 22, 23};
    static double x[COUNT];
    fill(x, 0, 1);
    for (size_t rows = 1; rows <= KNOTS_TILE; rows++) {
        const double *down = x + (rows - 1) * rows / 2, *round = down + 1;
        struct knots along, across;
        double line[KNOTS_TILE] = {100}, surface[KNOTS_TILE] = {100};
        kernels->find_knots(down, rows, 3, false, &along);
        kernels->find_knots(round, rows, 4, true, &across);
        kernels->add_line(table, &across, rows, line);
        kernels->add_surface(table, 4, &along, &across, rows, surface);
        for (size_t i = 0; i < rows; i++) {
            double right = (i ? 0 : 100) + fmin(4 * round[i], 12 * (1 - round[i]));
            ck_assert_double_eq_tol(line[i], right, 1e-12);
            ck_assert_double_eq_tol(surface[i], right + 20 * down[i], 1e-12);
        }
    }
}

/* Against the C library, so that the portable kernels are checked where there is no AVX2. */
static void check_kernels(const struct kernels *kernels)
{
    static double x[COUNT], y[COUNT], z[COUNT];
    check_layer(kernels, true);
    check_layer(kernels, false);
    check_ranks(kernels);
    check_tables(kernels);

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
    double values[] = {-1, -1, -1, -1, -1, -1, -1, -1};
    kernels()->exp(values, 5);
    ck_assert(values[4] == values[0] && values[4] > 0 && values[5] == -1);
}
