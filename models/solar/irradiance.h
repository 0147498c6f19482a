/*
 * The physics that bounds any split of global irradiance. All irradiances are period means
 * in W/m².
 */
#pragma once

#include <stdbool.h>

#include "models/solar/sun.h"

/* Global over extraterrestrial. It passes 1 at a cloud's edge, and is 0 at night. */
double irradiance_clearness(const struct sun *sun, double ghi);

/* The diffuse part for a model's fraction: 0 at night, and never more than global. */
double irradiance_diffuse(const struct sun *sun, double ghi, double fraction);

/* The beam, facing the sun, that closes the sum. */
double irradiance_direct(const struct sun *sun, double ghi, double dhi);

/* Whether the sun is high enough for a pyranometer to be trusted. */
bool irradiance_can_be_judged(const struct sun *sun);

/* Whether this sun could give that global irradiance. False for NaN. */
bool irradiance_is_possible(const struct sun *sun, double ghi);

/* Whether measured diffuse is far above global, or nothing in daylight. False for NaN. */
bool irradiance_diffuse_is_impossible(const struct sun *sun, double ghi, double dhi);

/* Whether the diffuse sensor sees the whole of a clear sky, as when its shade is off the sun. */
bool irradiance_shows_tracker_fault(const struct sun *sun, double ghi, double dhi);
