#include "models/solar/irradiance.h"

#include <math.h>

#include "models/numeric/statistics.h"

/* Cosines of the zenith. */
static const double LOWEST_DIVISOR = 0.065; /* 86.3°: keeps the clearness finite at the horizon */
static const double LOWEST_BEAM = 0.0523;   /* 87°: lower, the beam is too faint to recover */
static const double LOWEST_JUDGED = 0.1736; /* a sun 10° high (Bassetto 2018) */

static const double DEAD_SENSOR = 0.5; /* W/m²; the darkest sky gives more */

/* Diffuse may pass global by this much, between two sound sensors. */
static const double SENSOR_MISMATCH = 1.15, SENSOR_OFFSET = 20;

static const double CLEAR_SKY = 0.65; /* clearness index */
static const double UNSHADED = 0.9;   /* diffuse fraction */

double irradiance_clearness(const struct sun *sun, double ghi)
{
    if (sun->daylight == 0)
        return 0;
    double divisor = sun->height < LOWEST_DIVISOR ? LOWEST_DIVISOR : sun->cos_zenith;
    return fmax(ghi, 0) / (sun->normal * divisor);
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
    return sun->daylight > 0 && ghi > dhi ? (ghi - dhi) / sun->cos_zenith : 0;
}

bool irradiance_can_be_judged(const struct sun *sun)
{
    return sun->height >= LOWEST_JUDGED;
}

bool irradiance_is_possible(const struct sun *sun, double ghi)
{
    if (irradiance_can_be_judged(sun) && ghi <= DEAD_SENSOR)
        return false;
    /* The BSRN's physically possible limit, which is never under 100 W/m². */
    return ghi <= 100 || ghi <= 100 + 1.5 * sun->normal * sun->daylight * pow(sun->height, 1.2);
}

bool irradiance_diffuse_is_impossible(const struct sun *sun, double ghi, double dhi)
{
    return dhi > SENSOR_MISMATCH * fmax(ghi, 0) + SENSOR_OFFSET ||
           (irradiance_can_be_judged(sun) && ghi > SENSOR_OFFSET && dhi <= DEAD_SENSOR);
}

bool irradiance_shows_tracker_fault(const struct sun *sun, double ghi, double dhi)
{
    return irradiance_clearness(sun, ghi) >= CLEAR_SKY && dhi >= UNSHADED * ghi;
}
