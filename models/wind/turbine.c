#include "models/wind/turbine.h"

#include <math.h>

#include "models/numeric/statistics.h"

/* m/s */
static const double RESTART_GAP = 5; /* a turbine trips on a gust, and restarts this much lower */
static const double SPEED_MARGIN = 0.5; /* a curve holds for one bin past its last rows */

/* Shares of rated power. */
static const double MOST_POSSIBLE = 1.3, LEAST_POSSIBLE = -0.15;

/* False while the cut-out is unknown. */
static bool is_storm(const struct turbine *turbine, double speed)
{
    return speed >= turbine->cut_out_speed - RESTART_GAP;
}

bool turbine_knows(const struct turbine *turbine, double speed)
{
    if (speed < turbine->cut_in_speed || speed >= turbine->cut_out_speed)
        return true;
    return speed >= turbine->min_speed - SPEED_MARGIN &&
           (turbine->reached_rated || speed <= turbine->max_speed + SPEED_MARGIN);
}

double turbine_expected(const struct turbine *turbine, double speed, double predicted)
{
    if (speed < turbine->cut_in_speed || speed >= turbine->cut_out_speed)
        return 0;
    if (turbine->reached_rated && speed > turbine->max_speed)
        predicted = turbine->gale_power_kw;
    return clamp(predicted, 0, turbine->max_power_kw);
}

struct power_range turbine_limit(const struct turbine *turbine, double speed, double predicted,
                                 double below, double above)
{
    double expected = turbine_expected(turbine, speed, predicted);
    if (isnan(below))
        return (struct power_range){expected, NAN, NAN};
    double slack = turbine_no_power(turbine);
    double floor = clamp(turbine->min_power_kw, -INFINITY, -slack);
    double ceiling = turbine->max_power_kw + slack;
    /* In a storm, running and standing are both normal. */
    if (is_storm(turbine, speed))
        return (struct power_range){expected, floor, ceiling};
    return (struct power_range){expected, clamp(expected - below, floor, ceiling),
                                clamp(expected + above, floor, ceiling)};
}

bool turbine_is_standing(const struct turbine *turbine, double speed, double power)
{
    return power <= turbine_no_power(turbine) && speed >= turbine->stop_speed;
}

bool turbine_is_stopped(const struct turbine *turbine, double speed, double power)
{
    return turbine_is_standing(turbine, speed, power) && !is_storm(turbine, speed);
}

double turbine_trip_speed(const struct turbine *turbine)
{
    return isnan(turbine->cut_out_speed)
               ? clamp(turbine->max_speed, TURBINE_USUAL_CUT_OUT - RESTART_GAP,
                       TURBINE_USUAL_CUT_OUT)
               : turbine->cut_out_speed;
}

bool turbine_may_have_tripped(const struct turbine *turbine, double speed, double power)
{
    return isnan(turbine->cut_out_speed) && power <= turbine_no_power(turbine) &&
           speed >= turbine_trip_speed(turbine);
}

bool turbine_is_impossible(const struct turbine *turbine, double power)
{
    /* Short of rated it may make far more than it has so far, but will not draw as much. */
    if (!turbine->rated_is_known)
        return power < -turbine->rated_power_kw;
    return power > MOST_POSSIBLE * turbine->rated_power_kw ||
           power < LEAST_POSSIBLE * turbine->rated_power_kw;
}
