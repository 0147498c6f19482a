/* A turbine's facts, and the physical limits that they put on any power curve. */
#pragma once

#include <stdbool.h>

/* A cap at or above this share of rated power is not curtailment. */
static const double TURBINE_FULL_POWER = 0.95;

/* Up to this share of rated power is no power: meters drift, and an idling turbine draws some. */
static const double TURBINE_NO_POWER = 0.005;

static const double TURBINE_USUAL_CUT_IN = 3, TURBINE_USUAL_CUT_OUT = 25; /* m/s */
static const double SCADA_PERIOD =
    600; /* seconds, for a turbine whose rows do not show their own */

struct turbine {
    double rated_power_kw;
    bool rated_is_known;  /* given or reached; otherwise the rating is only the most seen so far */
    bool reached_rated;   /* the history shows the flat top of the curve */
    double min_power_kw;  /* when idling; at most zero */
    double max_power_kw;  /* the most that it really makes */
    double gale_power_kw; /* past `max_speed`: the rating, unless the curve falls in high wind */
    double cut_in_speed;  /* m/s, as are the rest */
    double stop_speed;    /* from here up, no power is a stop rather than a lull */
    double cut_out_speed; /* NaN when unknown */
    double min_speed, max_speed; /* the wind that it has been seen to run or idle in */
};

/* The most that counts as no power, in kW. */
static inline double turbine_no_power(const struct turbine *turbine)
{
    return TURBINE_NO_POWER * turbine->rated_power_kw;
}

struct power_range {
    double expected, low, high;
};

/* Whether the history says what to expect at this speed. False for NaN. */
bool turbine_knows(const struct turbine *turbine, double speed);

/* A curve's output within the limits: zero outside the working winds, and never above the most. */
double turbine_expected(const struct turbine *turbine, double speed, double predicted);

/* The same with the band, given its widths. The edges are NaN if the widths are. */
struct power_range turbine_limit(const struct turbine *turbine, double speed, double predicted,
                                 double below, double above);

/* Whether there is no power in a wind that should give some. */
bool turbine_is_standing(const struct turbine *turbine, double speed, double power);

/* The same, but a storm shutdown is not a stop. */
bool turbine_is_stopped(const struct turbine *turbine, double speed, double power);

/* The cut-out, or while that is unknown the least that it could be. */
double turbine_trip_speed(const struct turbine *turbine);

/* Whether there is no power in a gale that may be past this turbine's unknown cut-out. */
bool turbine_may_have_tripped(const struct turbine *turbine, double speed, double power);

/* Whether this turbine could not make or draw that much. False for NaN. */
bool turbine_is_impossible(const struct turbine *turbine, double power);
