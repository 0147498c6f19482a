#include "models/solar/ring.h"

#include <math.h>
#include <string.h>

#include "models/numeric/statistics.h"
#include "models/solar/irradiance.h"

/* Bassetto (2018), after Dal Pai and others. */
static const double CLOUDY_FACTOR = 0.973, PARTLY_CLOUDY_FACTOR = 1.045, CLEAR_FACTOR = 1.125;

/* Nearer the poles the ring lies almost flat, and the sensor would have to move without bound. */
static const double HIGHEST_LATITUDE = 60;
static const double WIDEST = 0.4;      /* of the radius; the formula is for a narrow ring */
static const double MOST_HIDDEN = 0.7; /* of the sky */

const char *const ring_correction_names[RING_CORRECTIONS] = {"none", "isotropic", "anisotropic"};

struct ring ring_initial(void)
{
    return (struct ring){RING_NONE, .width = 0.1, .radius = 0.4, .cloudy_below = 0.3,
                         .clear_from = 0.65};
}

enum ring_correction ring_correction_find(const char *name)
{
    enum ring_correction correction = RING_NONE;
    while (correction < RING_CORRECTIONS && strcmp(name, ring_correction_names[correction]) != 0)
        correction++;
    return correction;
}

bool ring_check(const struct ring *ring, double latitude, struct error *error)
{
    if (!(ring->width > 0 && ring->width <= WIDEST * ring->radius))
        return error_fail(
            error, ERROR_USAGE,
            "a shadow ring's width must be above 0 and at most %g of its radius, in the same unit",
            WIDEST);
    if (!(ring->cloudy_below >= 0 && ring->cloudy_below <= ring->clear_from &&
          ring->clear_from <= 1))
        return error_fail(
            error, ERROR_USAGE,
            "the limits of a cloudy and a clear sky must be from 0 to 1, in that order");
    return ring->correction == RING_NONE || !(fabs(latitude) > HIGHEST_LATITUDE) ||
           error_fail(error, ERROR_USAGE,
                      "the shadow ring's correction holds only within %g° of the equator",
                      HIGHEST_LATITUDE);
}

/*
 * The ring is nearest when the noon sun is highest, so the angle is latitude less declination. The
 * thesis adds them, which is right only with latitude counted southwards.
 */
static double hidden_share(const struct ring *ring, double sin_declination, double latitude)
{
    double cos_declination = sqrt(1 - sin_declination * sin_declination);
    double level = sin(latitude) * sin_declination, swing = cos(latitude) * cos_declination;
    double sunset = acos(clamp(-level / swing, -1, 1)), nearness = (level + swing) / cos(latitude);
    return 2 * ring->width / (M_PI * ring->radius) * cos_declination * nearness * nearness *
           (level * sunset + swing * sin(sunset));
}

double ring_factor(const struct ring *ring, const struct sun *sun, double latitude, double ghi)
{
    if (ring->correction == RING_NONE)
        return 1;
    double hidden = hidden_share(ring, sun->sin_declination, latitude * (M_PI / 180));
    double factor = 1 / (1 - clamp(hidden, 0, MOST_HIDDEN));
    if (ring->correction == RING_ISOTROPIC)
        return factor;
    double clearness = irradiance_clearness(sun, ghi);
    return factor * (clearness < ring->cloudy_below ? CLOUDY_FACTOR
                     : clearness < ring->clear_from ? PARTLY_CLOUDY_FACTOR
                                                    : CLEAR_FACTOR);
}

double ring_correct(const struct ring *ring, const struct sun *sun, double latitude, double ghi,
                    double dhi)
{
    double corrected = dhi * ring_factor(ring, sun, latitude, ghi);
    return corrected > dhi && corrected > ghi ? fmax(dhi, ghi) : corrected;
}
