/* Where the sun is, and what it gives above the air, averaged over a reading's period. */
#pragma once

struct sun {
    double daylight;   /* the share of the period with the sun above the horizon */
    double cos_zenith; /* the mean over the whole period, with zero for the dark part */
    double height;     /* the mean over the sunlit part alone; 0 at night */
    double zenith;     /* degrees: the angle of `cos_zenith`, or the mid-period one at night */
    double normal;     /* extraterrestrial irradiance, facing the sun, in W/m² */
};

/*
 * For the `period` seconds up to `end` (Unix seconds), or the instant if that is 0. Degrees north
 * and east. The position is geometric, without refraction.
 */
struct sun sun_over_period(double end, double period, double latitude, double longitude);
