/* The limits are the BSRN's (Long and Dutton), widened for a thermopile's offset. */
#include "models/solar/quality.h"

#include <math.h>

#include "models/solar/irradiance.h"

static const double DEAD_SENSOR = 0.5; /* W/m²; the darkest sky gives more */

/* Diffuse may pass global by this much, between two sound sensors. */
static const double SENSOR_MISMATCH = 1.15, SENSOR_OFFSET = 20;

/* Under one sound hour in two hundred is both this bright and this diffuse. */
static const double BRIGHT_SKY = 0.6; /* adjusted clearness */
static const double UNSHADED = 0.9;   /* diffuse fraction */

static const double HAZY_SKY = 0.4;                                        /* adjusted clearness */
static const double LASTING_FAULT = 2 * 3600, LONGEST_SILENCE = 3 * 86400; /* seconds */

static const double CLOSURE_HIGH_SUN = 0.08, CLOSURE_LOW_SUN = 0.15; /* shares of global */
static const double CLOSURE_COS_ZENITH = 0.2588;                     /* 75° parts the two */
static const double CLOSURE_OFFSET = 10, CLOSURE_LEAST_GHI = 50;
static const double CLOSURE_LONGEST = 3600; /* later, the mean beam and mean angle part ways */

static bool is_within_limit(const struct sun *sun, double value, double share, double offset)
{
    /* The square is under the power 1.2, and much quicker. */
    double full = share * sun->normal * sun->daylight;
    return value <= offset + full * sun->height * sun->height ||
           value <= offset + full * pow(sun->height, 1.2);
}

bool quality_global_is_possible(const struct sun *sun, double ghi)
{
    return !(irradiance_can_be_judged(sun) && ghi <= DEAD_SENSOR) &&
           is_within_limit(sun, ghi, 1.5, 100);
}

bool quality_diffuse_is_impossible(const struct sun *sun, double ghi, double dhi)
{
    if (isnan(dhi))
        return false;
    if (dhi > SENSOR_MISMATCH * fmax(ghi, 0) + SENSOR_OFFSET)
        return true;
    if (irradiance_can_be_judged(sun) && ghi > SENSOR_OFFSET && dhi <= DEAD_SENSOR)
        return true;
    return !is_within_limit(sun, dhi, 0.95, 50) && !quality_shows_tracker_fault(sun, ghi, dhi);
}

bool quality_direct_is_impossible(const struct sun *sun, double dni)
{
    return dni > sun->normal;
}

bool quality_is_unshaded(double ghi, double dhi)
{
    return dhi >= UNSHADED * ghi;
}

bool quality_shows_tracker_fault(const struct sun *sun, double ghi, double dhi)
{
    return quality_is_unshaded(ghi, dhi) && irradiance_adjusted_clearness(sun, ghi) >= BRIGHT_SKY;
}

bool quality_follow_tracker(struct tracker_spell *spell, const struct sun *sun, double time,
                            double period, double ghi, double dhi)
{
    double since = time - spell->time;
    if (spell->seconds > 0 && since <= 0)
        return false;
    if (since > LONGEST_SILENCE || !quality_is_unshaded(ghi, dhi))
        spell->seconds = 0;
    if (quality_shows_tracker_fault(sun, ghi, dhi))
        spell->seconds += period > 0 ? period : fmin(fabs(since), LASTING_FAULT / 2);
    spell->time = time;
    return spell->seconds >= LASTING_FAULT;
}

bool quality_may_have_beam(const struct sun *sun, double ghi)
{
    return irradiance_adjusted_clearness(sun, ghi) >= HAZY_SKY;
}

double quality_closure(const struct sun *sun, double period, double ghi, double dhi, double dni)
{
    if (period > CLOSURE_LONGEST || !(ghi > CLOSURE_LEAST_GHI) || isnan(dhi + dni))
        return 0;
    double share = sun->height > CLOSURE_COS_ZENITH ? CLOSURE_HIGH_SUN : CLOSURE_LOW_SUN;
    return fabs(dhi + dni * sun->height - ghi) / (share * ghi + CLOSURE_OFFSET);
}
