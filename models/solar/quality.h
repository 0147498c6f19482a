/* What one reading's three components, in W/m², show of the instruments. A NaN shows nothing. */
#pragma once

#include "models/solar/sun.h"

/* W/m². A smaller miss is within what two good pyranometers differ by, and so is no outlier. */
static const double QUALITY_LEAST_OUTLIER = 40;

/* Whether this sun could give that global irradiance. False for NaN. */
bool quality_global_is_possible(const struct sun *sun, double ghi);

/* Whether diffuse is far above global, or nothing in daylight, or more than any sky gives. */
bool quality_diffuse_is_impossible(const struct sun *sun, double ghi, double dhi);

bool quality_direct_is_impossible(const struct sun *sun, double dni);

/* Whether the diffuse sensor reads nearly all of global, as under an overcast or with no shade. */
bool quality_is_unshaded(double ghi, double dhi);

/* Whether it does so under a sky too bright to be overcast. */
bool quality_shows_tracker_fault(const struct sun *sun, double ghi, double dhi);

/* How long a tracker has plainly been off the sun. Zeroed, it is not. */
struct tracker_spell {
    double seconds, time;
};

/*
 * Adds a judged reading that ends at `time`, and says whether the fault has lasted. It then holds
 * through nights and clouds, until a reading shows a shadow.
 */
bool quality_follow_tracker(struct tracker_spell *spell, const struct sun *sun, double time,
                            double period, double ghi, double dhi);

/* Whether there is light enough for some beam, even through a thick haze. */
bool quality_may_have_beam(const struct sun *sun, double ghi);

/*
 * How far the components are from adding up, over what the BSRN's closure test allows. Zero where
 * the test does not apply: in dim light, and over more than an hour.
 */
double quality_closure(const struct sun *sun, double period, double ghi, double dhi, double dni);
