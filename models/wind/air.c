#include "models/wind/air.h"

#include <math.h>

static const double DRY_AIR = 287.05, WATER_VAPOUR = 461.5; /* gas constants, J/(kg K) */
static const double ZERO_CELSIUS = 273.15, SEA_LEVEL_PRESSURE = 1013.25;

/* Humidity moves the density by under 1% at 20 °C, so a guess is better than no density. */
static const double USUAL_HUMIDITY = 50;

double air_density(double temperature, double pressure, double humidity)
{
    if (isnan(temperature) || isnan(pressure))
        return NAN;
    double kelvin = temperature + ZERO_CELSIUS;
    double vapour_pressure = 2.05e-5 * exp(0.0631846 * kelvin);
    double wetness = (isnan(humidity) ? USUAL_HUMIDITY : fmin(humidity, 100)) / 100;
    return (100 * pressure / DRY_AIR -
            wetness * vapour_pressure * (1 / DRY_AIR - 1 / WATER_VAPOUR)) /
           kelvin;
}

double air_density_at_sea_level(double temperature)
{
    return air_density(temperature, SEA_LEVEL_PRESSURE, NAN);
}

double air_normalise_speed(double speed, double density)
{
    return speed * cbrt(density / AIR_STANDARD_DENSITY);
}
