/* The parts of what the judge remembers: the pace, the window, and its saved form. */
#include "models/judge/watch.h"
#include "tests/unit/unit.h"

static void add_gaps(struct pace *pace, unsigned count, double gap)
{
    while (count--)
        pace_add(pace, pace->newest + gap, 600);
}

TEST(the_first_short_gap_replaces_an_assumed_spacing)
{
    struct pace pace = {0};
    add_gaps(&pace, 1, 1e9);
    ck_assert_double_eq(pace.spacing, 600);
    add_gaps(&pace, 1, 1);
    ck_assert_double_eq(pace.spacing, 1);
}

TEST(holes_and_jitter_leave_the_spacing_but_a_new_pace_changes_it)
{
    struct pace pace = {0};
    add_gaps(&pace, 5, 600);
    add_gaps(&pace, 5, 1800);
    add_gaps(&pace, 9, 590);
    add_gaps(&pace, 2, 60);
    add_gaps(&pace, 9, 3 * 86400);
    ck_assert_double_eq(pace.spacing, 600);
    add_gaps(&pace, 3, 60);
    ck_assert_double_eq(pace.spacing, 60);
    add_gaps(&pace, 3, 7200);
    add_gaps(&pace, 3, 3600);
    ck_assert_double_eq(pace.spacing, 3600);
}

static struct readings readings;

static size_t add_reading(double time)
{
    readings_clear(&readings);
    readings_set(&readings, readings_add(&readings), FIELD_TIME, time);
    return 0;
}

TEST(a_window_holds_the_reading_at_its_end)
{
    ck_assert_double_eq(window_end(1200, 600), 1200);
    ck_assert_double_eq(window_end(1200.001, 600), 1800);
}

TEST(a_window_averages_what_most_readings_have_and_direction_as_a_vector)
{
    struct window window = {0};
    for (int minute = 1; minute <= 10; minute++) {
        size_t row = add_reading(1700000400 + 60 * minute);
        readings_set(&readings, row, FIELD_WIND_SPEED, minute);
        readings_set(&readings, row, FIELD_WIND_DIRECTION, minute % 2 ? 340 : 10);
        readings_set(&readings, row, FIELD_RELATIVE_HUMIDITY, minute <= 2 ? 50 : -50);
        if (minute <= 4)
            readings_set(&readings, row, FIELD_POWER, 100);
        window_add(&window, 600, &readings, row, 60);
    }
    ck_assert_double_eq(window.covered_seconds, 600);
    size_t row = window_mean(&window, 600, &readings);
    ck_assert_double_eq(readings_value(&readings, row, FIELD_TIME), 1700001000);
    ck_assert_double_eq_tol(readings_value(&readings, row, FIELD_WIND_SPEED), 5.5, 1e-12);
    ck_assert_double_eq_tol(readings_value(&readings, row, FIELD_WIND_DIRECTION), 355, 1e-9);
    ck_assert(!readings_sent(&readings, row, FIELD_POWER));
    ck_assert(readings.impossible[row] == FIELD_BIT(FIELD_RELATIVE_HUMIDITY));
}

TEST(a_hole_in_a_window_is_not_covered)
{
    struct window window = {0};
    for (int second = 1; second <= 600; second++)
        if (second <= 100 || second > 400)
            window_add(&window, 600, &readings, add_reading(1700000400 + second), 1);
    /* The reading after the hole stands for a tenth of the window. */
    ck_assert_double_eq(window.covered_seconds, 100 + 60 + 199);
}

TEST(a_saved_watch_keeps_its_open_alarm_and_a_damaged_one_is_refused)
{
    struct watch watch = {.baseline = {-0.04, 30}, .coarse_speeds = 2}, loaded;
    watch.episode[FAULT_STOP] = (struct episode){true, .start = 600, .lost_kwh = 12.5};
    unsigned char bytes[WATCH_MOST_BYTES + 1] = {0};
    size_t length = watch_save(&watch, bytes);
    ck_assert_uint_eq(length, 6 * 8 + (WATCH_WORDS + 7) / 8);
    ck_assert(watch_load(&loaded, bytes, length));
    ck_assert_mem_eq(&loaded, &watch, sizeof watch);
    struct alarm alarms[FAULT_COUNT];
    ck_assert_uint_eq(watch_open_alarms(&loaded, alarms), 1);
    ck_assert(alarms[0].cause == CAUSE_STOP && alarms[0].lost_kwh == 12.5);

    ck_assert(!watch_load(&loaded, bytes, length - 1));
    ck_assert(!watch_load(&loaded, bytes, length + 1));
    watch.closed.cause = CAUSE_COUNT;
    ck_assert(!watch_load(&loaded, bytes, watch_save(&watch, bytes)));
}

TEST(a_shorter_watch_loads_with_the_rest_zeroed)
{
    const unsigned char first_word[] = {1, 7, 0, 0, 0, 0, 0, 0, 0};
    struct watch watch = {.fastest_running = 20};
    ck_assert(watch_load(&watch, first_word, sizeof first_word));
    ck_assert_int_eq(watch.pace.readings, 7);
    ck_assert_double_eq(watch.fastest_running, 0);
}
