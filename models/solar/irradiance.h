/*
 * The physics that bounds any split of global irradiance. All irradiances are period means
 * in W/m².
 */
#pragma once

#include <stdbool.h>

#include "models/solar/sun.h"

/* Global over extraterrestrial. It passes 1 at a cloud's edge, and is 0 at night. */
double irradiance_clearness(const struct sun *sun, double ghi);

/* The same as it would be under an overhead sun, so that a clear day's is nearly level. */
double irradiance_adjusted_clearness(const struct sun *sun, double ghi);

/* The global irradiance whose adjusted clearness is one. */
double irradiance_reference(const struct sun *sun);

/* The diffuse part for a model's fraction: 0 at night, and never more than global. */
double irradiance_diffuse(const struct sun *sun, double ghi, double fraction);

/* The beam, facing the sun, that closes the sum. Like the others, it counts any dark part of the
 * period. */
double irradiance_direct(const struct sun *sun, double ghi, double dhi);

/* Whether the sun is high enough for a pyranometer to be trusted. */
bool irradiance_can_be_judged(const struct sun *sun);
