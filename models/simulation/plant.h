/* Made-up histories for the demo and for tests. Nothing here is a measurement. */
#pragma once

#include "models/model.h"
#include "models/numeric/random.h"
#include "models/training/history.h"

/* The curve that a simulated turbine follows in standard air, in kW. */
double simulation_power_curve(double rated_power_kw, double speed);

struct weather {
    double speed, direction, temperature;
};

/* Three standard normal series, from which the weather follows. */
struct climate {
    double east, north, warmth;
};

/* That of the next ten minutes. */
struct weather simulation_weather(struct climate *climate, struct random *random);

/* What a sound turbine makes in it, in kW. */
double simulation_power(double rated_power_kw, struct weather weather, struct random *random);

void simulation_add_turbine_row(struct history *history, double time, struct weather weather,
                                double power);

/* Adds ten-minute rows up to `end` (Unix seconds), with some stops and spells of curtailment. */
void simulation_turbine(struct history *history, double rated_power_kw, double end, size_t days,
                        uint64_t seed);

/* Adds hourly rows of global and diffuse irradiance up to `end`. */
void simulation_station(struct history *history, struct site site, double end, size_t days,
                        uint64_t seed);
