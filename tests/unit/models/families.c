#include <math.h>

#include "base/memory.h"
#include "models/families/family.h"
#include "models/numeric/kernels.h"
#include "models/numeric/least_squares.h"
#include "models/numeric/network.h"
#include "models/numeric/random.h"
#include "models/numeric/statistics.h"
#include "tests/unit/unit.h"

enum {
    ROWS = 1500
};

static double x[ROWS], other[ROWS], target[ROWS], predicted[ROWS], places[ROWS];

struct fitted {
    const struct family *family;
    struct parameters parameters;
    void *predictor;
};

static double sigmoid(double at)
{
    return 100 / (1 + exp(8 - at));
}

static double cubic(double at)
{
    return 5 - 2 * at + 0.5 * at * at - 0.02 * at * at * at;
}

static struct matrix plant(double (*curve)(double), double noise, double slope_of_other)
{
    struct random random = {11};
    for (size_t i = 0; i < ROWS; i++) {
        x[i] = random_uniform(&random, 0, 16);
        other[i] = random_uniform(&random, -1, 1);
        target[i] = curve(x[i]) + slope_of_other * other[i] + noise * random_normal(&random);
    }
    return (struct matrix){ROWS, slope_of_other != 0 ? 2 : 1, {x, other}};
}

/* `first` and `second` are assignments of options, or NULL. */
static struct fitted fit(const struct family *family, struct matrix inputs, const char *first,
                         const char *second)
{
    struct error error;
    struct options options = options_initial(family->options);
    ck_assert(!first || options_set(&options, family->options, first, &error));
    ck_assert(!second || options_set(&options, family->options, second, &error));
    struct samples samples = {inputs, target, .resolution = 0.5, .usual_degree = 8, .seed = 1};
    struct fitted fitted = {family};
    size_t free_parameters;
    ck_assert_msg(family->fit(&samples, &options, &fitted.parameters, &free_parameters, &error),
                  "%s", error.message);
    fitted.predictor = family->load(&fitted.parameters, inputs.columns, &error);
    ck_assert_msg(fitted.predictor, "%s", error.message);
    family_predict(family, fitted.predictor, &inputs, predicted, places);
    return fitted;
}

static void release(struct fitted fitted)
{
    free(fitted.predictor);
    parameters_free(&fitted.parameters);
}

static double miss(double (*curve)(double), double slope_of_other)
{
    double sum = 0;
    for (size_t i = 0; i < ROWS; i++)
        sum += pow(predicted[i] - curve(x[i]) - slope_of_other * other[i], 2);
    return sqrt(sum / ROWS);
}

TEST(every_family_recovers_a_planted_curve_to_half_of_its_noise)
{
    kernels_start();
    for (size_t i = 0; families[i]; i++) {
        if (!families[i]->fit)
            continue;
        release(fit(families[i], plant(sigmoid, 3, 0), NULL, NULL));
        ck_assert_msg(miss(sigmoid, 0) < 1.5, "%s is off by %g", families[i]->name,
                      miss(sigmoid, 0));
    }
}

TEST(every_tsk_membership_and_spread_follows_the_curve)
{
    static const char *const shapes[] = {"membership=gaussian", "membership=triangular",
                                         "membership=trapezoidal"};
    static const char *const spreads[] = {"spread=searched", "spread=h1", "spread=4.5"};
    for (size_t i = 0; i < 9; i++) {
        release(fit(&family_tsk, plant(sigmoid, 1, 0), shapes[i / 3], spreads[i % 3]));
        ck_assert_msg(miss(sigmoid, 0) < 3, "%s %s: %g", shapes[i / 3], spreads[i % 3],
                      miss(sigmoid, 0));
    }
}

TEST(families_with_several_inputs_find_the_second)
{
    release(fit(&family_tsk, plant(sigmoid, 1, 10), NULL, NULL));
    ck_assert_double_lt(miss(sigmoid, 10), 0.6);
    release(fit(&family_mlp, plant(sigmoid, 1, 10), "hidden=4,3", NULL));
    ck_assert_double_lt(miss(sigmoid, 10), 0.6);
    release(fit(&family_anfis, plant(sigmoid, 1, 10), NULL, NULL));
    ck_assert_double_lt(miss(sigmoid, 10), 0.6);
    release(fit(&family_anfis, plant(sigmoid, 1, 10), "radius=0.4", NULL));
    ck_assert_double_lt(miss(sigmoid, 10), 0.6);
}

TEST(kernel_families_and_committees_find_the_second_input)
{
    release(fit(&family_rbf, plant(sigmoid, 1, 10), "ridge=0.001", NULL));
    ck_assert_double_lt(miss(sigmoid, 10), 0.6);
    release(fit(&family_svr, plant(sigmoid, 1, 10), "epsilon=0.005", "gamma=2"));
    ck_assert_double_lt(miss(sigmoid, 10), 0.6);
    release(fit(&family_grnn, plant(sigmoid, 1, 10), NULL, NULL));
    ck_assert_double_lt(miss(sigmoid, 10), 1);
    release(fit(&family_mlp, plant(sigmoid, 1, 10), "members=3", "decay=0.001"));
    ck_assert_double_lt(miss(sigmoid, 10), 0.6);
    release(fit(&family_mlp, plant(sigmoid, 1, 10), "members=3", "decay=1000"));
    ck_assert_double_gt(miss(sigmoid, 10), 10);
}

static double miss_of(const struct family *family, const char *first, const char *second)
{
    release(fit(family, plant(sigmoid, 0, 0), first, second));
    return miss(sigmoid, 0);
}

TEST(learning_the_sets_beats_leaving_them)
{
    ck_assert_double_lt(miss_of(&family_anfis, "rules=3", NULL),
                        miss_of(&family_anfis, "rules=3", "epochs=0") / 2);
    ck_assert_double_lt(miss_of(&family_tsk, "spread=1", "centres=pso"),
                        miss_of(&family_tsk, "spread=1", NULL) / 2);
}

static double skewed(double at)
{
    return 100 - 98 / pow(1 + pow(at / 9, 6), 2.5);
}

TEST(the_logistic_curves_recover_their_planted_selves)
{
    ck_assert_double_lt(miss_of(&family_logistic4, NULL, NULL), 1e-4);
    release(fit(&family_logistic5, plant(skewed, 0, 0), NULL, NULL));
    ck_assert_double_lt(miss(skewed, 0), 1e-4);
}

static double bic_of_mask(unsigned mask)
{
    static double design[11 * ROWS];
    double coefficients[11];
    size_t terms = 0;
    for (int power = 0; power <= 10; power++) {
        for (size_t i = 0; mask >> power & 1 && i < ROWS; i++)
            design[terms * ROWS + i] = __builtin_powi(x[i] / 16, power);
        terms += mask >> power & 1;
    }
    double sse = least_squares_fit(design, target, ROWS, terms, LOSS_OLS, coefficients);
    return ROWS * log(sse) + (double)(terms + 1) * log(ROWS);
}

TEST(prisma_finds_the_best_of_all_masks)
{
    struct fitted fitted = fit(&family_prisma, plant(sigmoid, 3, 0), NULL, NULL);
    struct error error;
    const struct parameter *terms = parameters_find(&fitted.parameters, "terms", 1, 11, &error);
    unsigned found = 0;
    for (size_t i = 0; i < terms->count; i++)
        found |= 1U << (int)terms->values[i];
    double best = INFINITY;
    for (unsigned mask = 1; mask < 2048; mask++)
        best = fmin(best, bic_of_mask(mask));
    ck_assert_double_eq_tol(bic_of_mask(found), best, 2);
    release(fitted);
}

/*
 * At the optimum, the residuals pull on each standardised power by lambda, or by less if it
 * is out.
 */
TEST(lasso_meets_the_conditions_for_an_optimum)
{
    struct fitted fitted = fit(&family_lasso, plant(sigmoid, 3, 0), "lambda=0.05", NULL);
    struct error error;
    const double *scaling = parameters_values(&fitted.parameters, "scaling", 2, &error);
    const double *coefficients = parameters_values(&fitted.parameters, "coefficients", 11, &error);
    size_t left_out = 0;
    for (int power = 1; power <= 10; power++) {
        double column[ROWS], pull = 0;
        for (size_t i = 0; i < ROWS; i++) {
            column[i] = pow((x[i] - scaling[0]) * scaling[1], power);
            pull += column[i] * (target[i] - predicted[i]) / ROWS;
        }
        pull /= statistics_deviation(column, ROWS);
        left_out += coefficients[power] == 0;
        if (coefficients[power] == 0)
            ck_assert_double_le(fabs(pull), 0.05);
        else
            ck_assert_double_eq_tol(pull, copysign(0.05, coefficients[power]), 1e-6);
    }
    ck_assert_uint_ge(left_out, 3);
    release(fitted);
}

TEST(a_polynomial_recovers_its_planted_self)
{
    release(fit(&family_polynomial, plant(cubic, 0, 0), "degree=3", NULL));
    ck_assert_double_lt(miss(cubic, 0), 1e-10);
}

TEST(robust_losses_ignore_planted_outliers)
{
    struct matrix inputs = plant(cubic, 0.1, 0);
    for (size_t i = 0; i < ROWS; i += 10)
        target[i] -= 50;
    release(fit(&family_polynomial, inputs, "degree=3", "loss=ols"));
    ck_assert_double_gt(miss(cubic, 0), 4);
    release(fit(&family_polynomial, inputs, "degree=3", "loss=huber"));
    ck_assert_double_lt(miss(cubic, 0), 0.05);
    release(fit(&family_polynomial, inputs, "degree=3", "loss=bisquare"));
    ck_assert_double_lt(miss(cubic, 0), 0.02);
}

TEST(bins_are_centred_on_multiples_of_their_width_and_need_three_rows)
{
    const double speeds[] = {0.8, 1, 1.2, 1.3, 1.4, 1.8, 2, 2.2},
                 powers[] = {1, 2, 3, 90, 90, 7, 8, 9};
    memcpy(target, powers, sizeof powers);
    release(fit(&family_bins, (struct matrix){8, 1, {speeds}}, NULL, NULL));
    ck_assert_double_eq_tol(predicted[1], 2, 1e-12);
    ck_assert_double_eq_tol(predicted[3], 3.8, 1e-12);
    ck_assert_double_eq_tol(predicted[6], 8, 1e-12);
}

TEST(a_row_gets_the_same_bits_in_any_batch)
{
    kernels_start();
    struct random random = {2};
    for (size_t i = 0; families[i]; i++) {
        if (!families[i]->fit)
            continue;
        struct matrix all = plant(sigmoid, 3, families[i]->max_columns > 1 ? 5 : 0);
        struct fitted fitted =
            fit(families[i], all, families[i] == &family_mlp ? "hidden=9,5" : NULL, NULL);
        for (int round = 0; round < 200; round++) {
            size_t first = random_below(&random, ROWS - 120), rows = 1 + random_below(&random, 120);
            double part[120];
            family_predict(families[i], fitted.predictor,
                           &(struct matrix){rows, all.columns, {x + first, other + first}}, part,
                           places);
            for (size_t row = 0; row < rows; row++)
                REQUIRE(part[row] == predicted[first + row], "%s, row %zu of %zu",
                        families[i]->name, row, rows);
        }
        release(fitted);
    }
}

TEST(avx2_and_portable_predictions_agree)
{
    struct matrix inputs = plant(sigmoid, 3, 5);
    struct fitted network = fit(&family_mlp, inputs, NULL, NULL);
    double *portable = memory_copy(predicted, sizeof predicted);
    kernels_start();
    family_mlp.predict(network.predictor, &inputs, predicted);
    for (size_t i = 0; i < ROWS; i++)
        REQUIRE(fabs(predicted[i] - portable[i]) < 1e-9, "row %zu", i);
    free(portable);
    release(network);
}

TEST(the_jacobian_matches_finite_differences)
{
    struct network network = {3, {2, 3, 2, 1}};
    static network_tile units;
    double weights[20], jacobian[20 * NETWORK_TILE];
    ck_assert_uint_eq(network_weight_count(&network), 20);
    struct random random = {9};
    for (size_t i = 0; i < 20; i++)
        weights[i] = random_uniform(&random, -1, 1);
    units[0][5] = 0.3;
    units[1][5] = -0.8;
    double before = network_forward(&network, weights, units, NETWORK_TILE)[5];
    network_jacobian(&network, weights, units, jacobian, NETWORK_TILE);
    for (size_t i = 0; i < 20; i++) {
        weights[i] += 1e-7;
        double after = network_forward(&network, weights, units, NETWORK_TILE)[5];
        weights[i] -= 1e-7;
        ck_assert_double_eq_tol(jacobian[i * NETWORK_TILE + 5], (after - before) / 1e-7, 1e-5);
    }
}

TEST(a_bad_option_says_what_is_allowed)
{
    struct options options = options_initial(family_mlp.options);
    struct error error;
    ck_assert(!options_set(&options, family_mlp.options, "hidden=5,", &error));
    REQUIRE_CONTAINS(error.message, "from 1 to 160");
    ck_assert(!options_set(&options, family_mlp.options, "depth=2", &error));
    REQUIRE_CONTAINS(error.message, "hidden, restarts");
    ck_assert(!options_set(&options, family_tsk.options, "loss=l1", &error));
    REQUIRE_CONTAINS(error.message, "ols|huber|bisquare");
}
