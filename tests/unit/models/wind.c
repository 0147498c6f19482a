#include "models/numeric/kernels.h"
#include "models/numeric/random.h"
#include "models/simulation/plant.h"
#include "models/training/fit.h"
#include "tests/unit/unit.h"

static const double RATED = 2000;
static struct history history;
static struct fit_notes notes;
static struct error error;

/* A sound turbine whose wind sweeps up to `top_speed` and back, again and again. */
static void plant(double top_speed)
{
    struct random random = {12};
    text_format(history.asset, sizeof history.asset, "T");
    for (size_t i = 0; i < 12000; i++) {
        double speed =
            top_speed * fabs((double)(i % 300) / 150 - 1) + random_uniform(&random, 0, 0.3);
        size_t row = history_add(&history);
        history_set(&history, row, FIELD_WIND_SPEED, speed);
        history_set(&history, row, FIELD_POWER,
                    simulation_power_curve(RATED, speed + 0.25 * random_normal(&random)) - 3);
    }
}

static struct model *fit(void)
{
    kernels_start();
    struct fit_request request = fit_request_initial();
    request.family = &family_bins;
    request.options = options_initial(family_bins.options);
    notes = (struct fit_notes){0};
    return fit_model(&history, &request, &notes, &error);
}

static double expected_at(const struct model *model, double speed)
{
    struct input_columns columns = {1, {[INPUT_WIND_SPEED] = &speed}};
    struct estimates estimates;
    model_estimate(model, &columns, &estimates);
    return turbine_expected(&model->turbine, speed, estimates.value[0]);
}

/* The fences at 1.5 IQR cut 0.7% from a normal distribution, and the slope is under half of the
 * rows. */
static void require_only_tails_trimmed(void)
{
    ck_assert_uint_gt(notes.counts[LABEL_NORMAL] + notes.counts[LABEL_IQR], 11980);
    ck_assert_uint_lt(notes.counts[LABEL_IQR], 0.007 * 12000 / 2);
}

TEST(sound_rows_are_kept_idling_ones_included)
{
    plant(20);
    struct model *model = fit();
    require_only_tails_trimmed();
    ck_assert_double_eq_tol(model->turbine.rated_power_kw, RATED, 10);
    ck_assert_double_eq_tol(model->turbine.cut_in_speed, 3, 0.6);
    ck_assert(isnan(model->turbine.cut_out_speed));
    ck_assert_double_eq_tol(expected_at(model, 40), RATED, 10);
    model_unref(model);
}

TEST(planted_faults_are_labelled_and_leave_the_curve_alone)
{
    plant(20);
    struct model *sound = fit();
    double *power = history.column[FIELD_POWER], *speed = history.column[FIELD_WIND_SPEED];
    for (size_t i = 0; i < 900; i++) {
        power[i] = 0;
        power[3000 + i] = fmin(power[3000 + i], 0.5 * RATED);
        speed[6000 + i % 300] = 7;
    }
    power[10000] = 40 * RATED;
    struct model *model = fit();
    ck_assert_uint_gt(notes.counts[LABEL_STOP], 650);
    ck_assert_uint_gt(notes.counts[LABEL_PLATEAU], 500);
    ck_assert_uint_eq(notes.counts[LABEL_SENSOR_FAULT], 301);
    ck_assert_double_eq_tol(model->turbine.rated_power_kw, RATED, 10);
    for (int at = 0; at < 25; at++)
        ck_assert_double_eq_tol(expected_at(model, at), expected_at(sound, at), 0.01 * RATED);
    model_unref(model);
    model_unref(sound);
}

TEST(a_dead_anemometer_does_not_bend_the_foot_of_the_curve)
{
    plant(20);
    for (size_t i = 0; i < 1200; i++)
        history.column[FIELD_WIND_SPEED][i] = i < 600 ? 0 : 0.1 * (double)(i % 3);
    struct model *model = fit();
    ck_assert_double_eq_tol(model->turbine.cut_in_speed, 3, 0.6);
    ck_assert_uint_lt(notes.counts[LABEL_STOP], 10);
    ck_assert_double_eq(expected_at(model, 2), 0);
    model_unref(model);
}

TEST(curtailment_is_not_learned_even_when_it_is_usual)
{
    plant(20);
    for (size_t i = 0; i < 10200; i++)
        history.column[FIELD_POWER][i] = fmin(history.column[FIELD_POWER][i], 0.5 * RATED);
    struct model *model = fit();
    ck_assert_double_eq_tol(model->turbine.rated_power_kw, RATED, 10);
    for (int at = 4; at < 20; at++)
        ck_assert_double_eq_tol(expected_at(model, at), simulation_power_curve(RATED, at),
                                0.02 * RATED);
    model_unref(model);
}

TEST(an_outage_through_the_only_storm_is_no_cut_out)
{
    plant(19);
    for (size_t i = 200; i < 400; i++) {
        history.column[FIELD_WIND_SPEED][i] *= 1.25;
        history.column[FIELD_POWER][i] = 0;
    }
    struct model *model = fit();
    ck_assert(isnan(model->turbine.cut_out_speed));
    model_unref(model);
}

TEST(a_cap_within_five_percent_of_rated_is_normal)
{
    plant(20);
    for (size_t i = 0; i < 900; i++)
        history.column[FIELD_POWER][i] = fmin(history.column[FIELD_POWER][i], 0.96 * RATED);
    model_unref(fit());
    require_only_tails_trimmed();
}

TEST(a_cut_out_in_the_history_is_found_and_a_storm_is_no_stop)
{
    plant(28);
    for (size_t i = 0; i < history.count; i++)
        if (history.column[FIELD_WIND_SPEED][i] >= 25)
            history.column[FIELD_POWER][i] = 0;
    struct model *model = fit();
    ck_assert_double_eq_tol(model->turbine.cut_out_speed, 25, 0.3);
    ck_assert_double_eq(expected_at(model, 26), 0);
    ck_assert(!turbine_is_stopped(&model->turbine, 22, 0));
    ck_assert(turbine_is_stopped(&model->turbine, 15, 0));
    model_unref(model);
}

TEST(with_no_high_wind_the_curve_is_not_guessed)
{
    plant(8);
    struct model *model = fit();
    ck_assert(!model->turbine.reached_rated);
    ck_assert(turbine_knows(&model->turbine, 8) && !turbine_knows(&model->turbine, 11));
    ck_assert(!turbine_is_impossible(&model->turbine, RATED));
    ck_assert(turbine_is_impossible(&model->turbine, -RATED));
    model_unref(model);
}

TEST(constant_power_makes_no_model)
{
    plant(20);
    for (size_t i = 0; i < history.count; i++)
        history.column[FIELD_POWER][i] = 500;
    ck_assert_ptr_null(fit());
    REQUIRE_CONTAINS(error.message, "does not rise");
}
