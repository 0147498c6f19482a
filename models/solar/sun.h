/* Where the sun is, and what it gives above the air, averaged over a reading's period. */
#pragma once

#include <stdbool.h>

/* Degrees north and east. NaN if it is not known, as for a model that serves any site. */
struct site {
    double latitude, longitude;
};

struct sun {
    double daylight;   /* the share of the period with the sun above the horizon */
    double cos_zenith; /* the mean over the whole period, with zero for the dark part */
    double height;     /* the mean over the sunlit part alone; 0 at night */
    double zenith;     /* degrees: the angle of `height`, or the mid-period one at night */
    double normal;     /* extraterrestrial irradiance, facing the sun, in W/m² */
    double sin_declination;
    double solar_time; /* hours, by the sun, at the middle of the period */
};

/*
 * For the `period` seconds up to `end` (Unix seconds), or the instant if that is 0. The position is
 * geometric, without refraction.
 */
struct sun sun_over_period(double end, double period, struct site site);

/* By more than a tenth of a degree. False if either is NaN. */
bool sun_sites_differ(struct site first, struct site second);

/* The time, in whole minutes, at which day 0 starts by the mean sun at a longitude. */
double sun_solar_midnight(double longitude);

/* The number of the local solar day that holds a time. */
double sun_solar_day(double time, double longitude);

/* From 1 at the start of January. It follows the seasons, and so the calendar only to a day. */
double sun_day_of_year(double time);
