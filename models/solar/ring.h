/* Corrects diffuse irradiance for the sky that a Melo-Escobedo shadow ring hides. */
#pragma once

#include "base/error.h"
#include "models/solar/sun.h"

enum ring_correction {
    RING_NONE,
    RING_ISOTROPIC,
    RING_ANISOTROPIC, /* the isotropic one, and then a factor for the kind of sky */
    RING_CORRECTIONS
};

extern const char *const ring_correction_names[RING_CORRECTIONS];

struct ring {
    enum ring_correction correction;
    double width, radius;            /* in the same unit */
    double cloudy_below, clear_from; /* clearness indices */
};

/* The thesis's ring, with no correction chosen. */
struct ring ring_initial(void);

/* RING_CORRECTIONS for an unknown name. */
enum ring_correction ring_correction_find(const char *name);

/* Fails for sizes or limits that make no sense, or a latitude, if not NaN, where the ring does not.
 */
bool ring_check(const struct ring *ring, double latitude, struct error *error);

/* What to multiply a measured diffuse irradiance by. */
double ring_factor(const struct ring *ring, const struct sun *sun, double latitude, double ghi);

/* Applies that, but lifts nothing past global, as a ring that is off the sun would have it. */
double ring_correct(const struct ring *ring, const struct sun *sun, double latitude, double ghi,
                    double dhi);
