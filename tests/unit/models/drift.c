#include "models/wind/drift.h"
#include "tests/unit/unit.h"

enum {
    DAY = 144,
    ROWS = 60 * DAY
};

TEST(light_wind_and_full_power_say_little_of_a_drift)
{
    struct drift_step step = drift_measure(DRIFT_SHORTFALL, 1000, 750, 2000);
    ck_assert(step.share == 0.25 && step.weight == 1);
    ck_assert_double_eq(drift_measure(DRIFT_EXCESS, 1000, 750, 2000).share, -0.25);
    ck_assert_double_eq(drift_measure(DRIFT_SHORTFALL, 1000, 0, 2000).share, 0.5);
    ck_assert_double_eq_tol(drift_measure(DRIFT_SHORTFALL, 150, 100, 2000).weight, 0.5, 1e-12);
    ck_assert_double_eq(drift_measure(DRIFT_SHORTFALL, 40, 0, 2000).weight, 0);
    ck_assert_double_eq(drift_measure(DRIFT_SHORTFALL, 2000, 1920, 2000).weight, 0);
    ck_assert_double_eq(drift_measure(DRIFT_SHORTFALL, 2000, 1500, 2000).weight, 1);
}

/* Half power, high and low by `stray` on alternate days, with one dip of 30%. */
static struct drift_limits calibrate(double stray, int dip_rows, bool knows_density)
{
    static double power[ROWS], miss[ROWS];
    for (int row = 0; row < ROWS; row++) {
        miss[row] = 1000 * (row < dip_rows ? -0.3 : row / DAY % 2 ? stray : -stray);
        power[row] = 1000 + miss[row];
    }
    return drift_calibrate(
        &(struct drift_history){ROWS, power, miss, 1.0 / 6, 2000, knows_density});
}

TEST(the_allowance_is_twice_what_a_day_strays_within_bounds)
{
    ck_assert_double_eq_tol(calibrate(0.05, 0, true).allowance, 0.1, 0.02);
    ck_assert_double_eq(calibrate(0.01, 0, true).allowance, 0.07);
    ck_assert_double_eq(calibrate(0.01, 0, false).allowance, 0.12);
    ck_assert_double_eq(calibrate(0.2, 0, true).allowance, 0.15);
}

TEST(the_limit_is_the_worst_spell_of_a_short_history_within_bounds)
{
    ck_assert_double_eq(calibrate(0, 0, true).limit[DRIFT_SHORTFALL], 0.8);
    ck_assert_double_eq_tol(calibrate(0, 24, true).limit[DRIFT_SHORTFALL], 4 * (0.3 - 0.07), 1e-9);
    ck_assert_double_eq(calibrate(0, 120, true).limit[DRIFT_SHORTFALL], 1);
}
