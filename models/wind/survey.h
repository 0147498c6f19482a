/* A first, rough look at a turbine's history, made with medians so that faults do not sway it. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "models/wind/turbine.h"

static const double WIND_BIN_WIDTH = 0.5;       /* m/s, as in IEC 61400-12-1 */
static const double MOST_HALF_POWER_SPEED = 15; /* m/s; no curve falls before this, either */

enum {
    SURVEY_BINS = 100
};

static inline size_t survey_bin(double speed)
{
    return (size_t)(speed / WIND_BIN_WIDTH + 0.5);
}

/* What the user knows of the turbine. NaN where they do not. */
struct nameplate {
    double rated_power_kw, cut_in_speed, cut_out_speed;
};

/* Speeds and powers in time order, all finite. */
struct wind_rows {
    size_t count;
    const double *speed, *power;
    size_t in_hour; /* the rows in an hour, or six if they are fewer */
};

struct survey {
    struct turbine turbine;
    size_t points;
    double speed[SURVEY_BINS], power[SURVEY_BINS]; /* the median curve, which falls only gently */
    double peak;                                   /* of that curve */
    double scatter; /* the deviation of the rows from it along the speed axis, in m/s */
};

/* Fails, saying why, when the rows do not look like a working turbine's. */
bool survey_make(struct survey *survey, const struct wind_rows *rows,
                 const struct nameplate *nameplate, struct error *error);

/* Fails if no turbine would need so much wind. */
bool survey_check_speed(double half_power_speed, struct error *error);

/* Fails if a curve does not fit the `given` rating. That and `flat_top` may be NaN. */
bool survey_check_rating(const struct turbine *turbine, double top, double flat_top, double given,
                         struct error *error);

/* The least speed at which the median curve reaches `power`. */
double survey_speed_at(const struct survey *survey, double power);

/* -1 for a row far below the median curve, 1 for one far above it, and otherwise 0. */
int survey_side(const struct survey *survey, double speed, double power);

/* Whether the curve itself, past its peak, has come down to about that power. */
bool survey_has_fallen_to(const struct survey *survey, double speed, double power);

/* Whether the curve is well clear of both of its flats there. */
bool survey_is_on_slope(const struct survey *survey, double speed);
