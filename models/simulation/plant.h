/* Made-up histories for the demo and for tests. Nothing here is a measurement. */
#pragma once

#include "models/model.h"
#include "models/training/history.h"

/* The curve that a simulated turbine follows in standard air, in kW. */
double simulation_power_curve(double rated_power_kw, double speed);

/* Adds ten-minute rows up to `end` (Unix seconds), with some stops and spells of curtailment. */
void simulation_turbine(struct history *history, double rated_power_kw, double end, size_t days,
                        uint64_t seed);

/* Adds hourly rows of global and diffuse irradiance up to `end`. */
void simulation_station(struct history *history, struct site site, double end, size_t days,
                        uint64_t seed);
