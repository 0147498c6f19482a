#include <math.h>

#include "models/numeric/random.h"
#include "models/solar/irradiance.h"
#include "models/solar/ring.h"
#include "models/training/average.h"
#include "tests/unit/unit.h"

TEST(the_zenith_agrees_with_pvlib)
{
    /* Time, latitude, longitude, and the geometric zenith from pvlib's SPA. */
    static const double cases[][4] = {
        {1717243200, 55.79, 12.53, 35.0000}, {1066419030, 39.742, -105.179, 50.1274},
        {1709251140, -17.7, 179.9, 10.7486}, {1709251140, -17.7, -179.9, 10.6897},
        {503982000, -77.8, 166.7, 56.4393},  {2499833400, 0, 0, 89.3442},
        {1515110400, 78.2, 15.6, 124.0334},  {1283353200, -22.85, -48.43, 31.2000},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        ck_assert_double_eq_tol(
            sun_over_period(cases[i][0], 0, (struct site){cases[i][1], cases[i][2]}).zenith,
            cases[i][3], 0.02);
}

TEST(a_period_is_the_mean_of_its_instants)
{
    struct random random = {8};
    for (int i = 0; i < 300; i++) {
        double end = random_uniform(&random, 0, 2e9), period = i % 3 ? 3600 : 86400, sum = 0;
        double latitude = random_uniform(&random, -90, 90),
               longitude = random_uniform(&random, -180, 180);
        for (int step = 0; step < 500; step++)
            sum += sun_over_period(end - period * (step + 0.5) / 500, 0,
                                   (struct site){latitude, longitude})
                       .cos_zenith;
        ck_assert_double_eq_tol(
            sun_over_period(end, period, (struct site){latitude, longitude}).cos_zenith, sum / 500,
            2e-4);
    }
}

TEST(the_poles_have_days_of_light_and_of_dark)
{
    const double midsummer = 1718971200; /* 21 June 2024 */
    ck_assert_double_eq_tol(sun_over_period(midsummer, 86400, (struct site){90, 0}).daylight, 1,
                            1e-9);
    ck_assert_double_eq(sun_over_period(midsummer, 86400, (struct site){-90, 0}).daylight, 0);
}

TEST(any_split_stays_within_physical_limits)
{
    struct random random = {6};
    static const double periods[] = {0, 0.5, 60, 3600, 86400};
    for (int i = 0; i < 100000; i++) {
        struct sun sun = sun_over_period(
            random_uniform(&random, -2e9, 7e9), periods[i % 5],
            (struct site){random_uniform(&random, -90, 90), random_uniform(&random, -180, 180)});
        double ghi = random_uniform(&random, -10, 1600);
        double dhi = irradiance_diffuse(&sun, ghi, random_uniform(&random, -1, 2));
        double dni = irradiance_direct(&sun, ghi, dhi);
        REQUIRE(dhi >= 0 && dhi <= fmax(ghi, 0) && (sun.daylight > 0 || dhi == 0), "dhi %g", dhi);
        REQUIRE(dni >= 0 && dni <= sun.normal * (1 + 1e-9), "dni %g", dni);
        REQUIRE(isfinite(irradiance_clearness(&sun, ghi)) && isfinite(sun.zenith), "case %d", i);
    }
}

/* The share of an even sky that the ring hides, by summing over its surface. */
static double trace_ring(double latitude, double declination, double width)
{
    const int steps = 20000;
    /* East, north and up, from the ring's centre. The sensor is where the noon shadow falls. */
    double north = -sin(declination) / cos(latitude - declination), hidden = 0;
    for (int step = 0; step < steps; step++) {
        double angle = 2 * M_PI * (step + 0.5) / steps;
        double out[3] = {sin(angle), -cos(angle) * sin(latitude), cos(angle) * cos(latitude)};
        double ray[3] = {out[0], out[1] - north, out[2]};
        double squared = ray[0] * ray[0] + ray[1] * ray[1] + ray[2] * ray[2];
        double facing = fabs(ray[0] * out[0] + ray[1] * out[1] + ray[2] * out[2]);
        hidden += fmax(ray[2], 0) * facing / (squared * squared) * width * 2 / steps;
    }
    return hidden;
}

TEST(the_ring_hides_most_in_summer_on_either_side_of_the_equator)
{
    struct ring ring = ring_initial();
    ring.correction = RING_ISOTROPIC;
    for (int i = 0; i < 6; i++) {
        double latitude = i % 2 ? 22.85 : -22.85, declination = (i % 3 - 1) * 0.4;
        struct sun sun = {.sin_declination = sin(declination)};
        double hidden = 1 - 1 / ring_factor(&ring, &sun, latitude, 0);
        double traced = trace_ring(latitude * M_PI / 180, declination, ring.width / ring.radius);
        /* The formula takes the ring's distance at noon for the whole day. */
        ck_assert_msg(fabs(hidden / traced - 1) < 0.25, "%g against %g", hidden, traced);
    }
}

TEST(directions_are_averaged_as_vectors)
{
    struct history history = {0}, averaged;
    for (int i = 1; i <= 10; i++) {
        size_t row = history_add(&history);
        history_set(&history, row, FIELD_TIME, 600 * i);
        history_set(&history, row, FIELD_PERIOD, 600);
        history_set(&history, row, FIELD_WIND_DIRECTION, i % 2 ? 340 : 10);
        history_set(&history, row, FIELD_POWER, i == 2 ? NAN : (double)i);
    }
    struct error error;
    ck_assert(average_history(&history, 3600, (struct site){NAN, NAN}, NULL, &averaged, &error));
    ck_assert_double_eq(averaged.column[FIELD_TIME][0], 3600);
    ck_assert_double_eq_tol(averaged.column[FIELD_WIND_DIRECTION][0], 355, 1e-9);
    ck_assert_double_eq_tol(averaged.column[FIELD_POWER][0], 19 / 5.0, 1e-9);
    ck_assert(averaged.count == 2 && isnan(averaged.column[FIELD_POWER][1]));
    history_clear(&averaged);
    history_clear(&history);
}
