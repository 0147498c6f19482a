#include "models/solar/irradiance.h"

#include <math.h>

#include "models/numeric/statistics.h"

/* Cosines of the zenith. */
static const double LOWEST_DIVISOR = 0.065; /* 86.3°: keeps the clearness finite at the horizon */
static const double LOWEST_BEAM = 0.0523;   /* 87°: lower, the beam is too faint to recover */
static const double LOWEST_JUDGED = 0.1736; /* a sun 10° high (Bassetto 2018) */

double irradiance_clearness(const struct sun *sun, double ghi)
{
    if (sun->daylight == 0)
        return 0;
    double divisor = sun->height < LOWEST_DIVISOR ? LOWEST_DIVISOR : sun->cos_zenith;
    return fmax(ghi, 0) / (sun->normal * divisor);
}

/* Perez and others (1990), with the air mass of a shell that is 1/708 of the Earth's radius deep.
 */
static double zenith_factor(const struct sun *sun)
{
    const double depths = 708;
    double rise = depths * sun->height, air_mass = sqrt(rise * rise + 2 * depths + 1) - rise;
    return 0.1 + 1.031 * exp(-1.4 / (0.9 + 9.4 / air_mass));
}

double irradiance_adjusted_clearness(const struct sun *sun, double ghi)
{
    return irradiance_clearness(sun, ghi) / zenith_factor(sun);
}

double irradiance_reference(const struct sun *sun)
{
    return sun->normal * sun->cos_zenith * zenith_factor(sun);
}

double irradiance_diffuse(const struct sun *sun, double ghi, double fraction)
{
    if (sun->daylight == 0 || ghi <= 0)
        return 0;
    if (sun->height < LOWEST_BEAM)
        return ghi;
    /* The beam cannot outshine the sun above the air, so the rest must be diffuse. */
    double least = fmax(ghi - sun->normal * sun->cos_zenith, 0);
    return clamp(fraction * ghi, least, ghi);
}

double irradiance_direct(const struct sun *sun, double ghi, double dhi)
{
    return sun->daylight > 0 && ghi > dhi ? (ghi - dhi) / sun->height : 0;
}

bool irradiance_can_be_judged(const struct sun *sun)
{
    return sun->height >= LOWEST_JUDGED;
}
