/* The density of air, and what it does to a power curve (IEC 61400-12-1). */
#pragma once

static const double AIR_STANDARD_DENSITY = 1.225; /* kg/m³ */

/* From °C, hPa and %. NaN if either of the first two is; a missing humidity is taken as 50%. */
double air_density(double temperature, double pressure, double humidity);

/* With no barometer, the temperature still gives most of the change in density. */
double air_density_at_sea_level(double temperature);

/* The speed in which standard air would give a pitch-regulated turbine the same power. */
double air_normalise_speed(double speed, double density);
