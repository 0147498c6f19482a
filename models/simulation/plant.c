#include "models/simulation/plant.h"

#include "models/numeric/statistics.h"
#include "models/solar/sun.h"

static const double CUT_IN = 3, RATED_SPEED = 12, WIND_SCALE = 8.5; /* m/s */
static const double WAKE_DIRECTION = 250, WAKE_WIDTH = 30, WAKE_DEFICIT = 0.1;
static const double TURBINE_PERIOD = 600;
static const double FAULT_CHANCE = 0.002; /* that one starts, in each row */

/* A standard normal series that keeps this much of itself from one step to the next. */
static double drift(struct random *random, double *state, double memory)
{
    return *state = memory * *state + sqrt(1 - memory * memory) * random_normal(random);
}

double simulation_power_curve(double rated_power_kw, double speed)
{
    double share = clamp((speed - CUT_IN) / (RATED_SPEED - CUT_IN), 0, 1);
    return rated_power_kw * pow(share * share * (3 - 2 * share), 1.3);
}

struct weather simulation_weather(struct climate *climate, struct random *random)
{
    /* Two normal components make a Rayleigh speed. */
    double north = drift(random, &climate->north, 0.99), east = drift(random, &climate->east, 0.99);
    return (struct weather){WIND_SCALE / M_SQRT2 * hypot(east, north),
                            180 + atan2(east, north) * 180 / M_PI,
                            11 + 7 * drift(random, &climate->warmth, 0.998)};
}

double simulation_power(double rated_power_kw, struct weather weather, struct random *random)
{
    double wake = WAKE_DEFICIT * exp(-pow((weather.direction - WAKE_DIRECTION) / WAKE_WIDTH, 2));
    double felt = weather.speed * (1 - wake) * cbrt(288.15 / (273.15 + weather.temperature)) +
                  0.2 * random_normal(random);
    return simulation_power_curve(rated_power_kw, felt) +
           0.001 * rated_power_kw * (random_normal(random) - 1);
}

void simulation_add_turbine_row(struct history *history, double time, struct weather weather,
                                double power)
{
    size_t row = history_add(history);
    history_set(history, row, FIELD_TIME, time);
    history_set(history, row, FIELD_PERIOD, TURBINE_PERIOD);
    history_set(history, row, FIELD_WIND_SPEED, weather.speed);
    history_set(history, row, FIELD_WIND_DIRECTION, weather.direction);
    history_set(history, row, FIELD_AIR_TEMPERATURE, weather.temperature);
    history_set(history, row, FIELD_POWER, power);
}

void simulation_turbine(struct history *history, double rated_power_kw, double end, size_t days,
                        uint64_t seed)
{
    struct random random = {seed};
    struct climate climate = {1, 1, 0};
    double cap = 0;
    size_t fault_rows = 0;
    for (size_t left = days * 144; left-- > 0;) {
        struct weather weather = simulation_weather(&climate, &random);
        double power = simulation_power(rated_power_kw, weather, &random);
        if (fault_rows == 0 && random_uniform(&random, 0, 1) < FAULT_CHANCE) {
            fault_rows = 6 + random_below(&random, 30);
            cap = random_below(&random, 2) ? 0 : rated_power_kw * random_uniform(&random, 0.3, 0.7);
        }
        if (fault_rows) {
            fault_rows--;
            power = fmin(power, cap);
        }
        simulation_add_turbine_row(history, end - (double)left * TURBINE_PERIOD, weather, power);
    }
}

void simulation_station(struct history *history, struct site site, double end, size_t days,
                        uint64_t seed)
{
    const double period = 3600;
    struct random random = {seed};
    double sky = 0;
    for (size_t left = days * 24; left-- > 0;) {
        double time = end - (double)left * period;
        struct sun sun = sun_over_period(time, period, site);
        double clearness = 0.08 + 0.72 / (1 + exp(-0.4 - 1.6 * drift(&random, &sky, 0.9)));
        double odds = 8.6 * (clearness - 0.58) + 0.8 * (0.6 - sun.height);
        double fraction = 0.05 + 0.95 / (1 + exp(odds + 0.35 * random_normal(&random)));
        double ghi = clearness * sun.normal * sun.cos_zenith;
        size_t row = history_add(history);
        history_set(history, row, FIELD_TIME, time);
        history_set(history, row, FIELD_PERIOD, period);
        history_set(history, row, FIELD_LATITUDE, site.latitude);
        history_set(history, row, FIELD_LONGITUDE, site.longitude);
        history_set(history, row, FIELD_GHI, ghi);
        history_set(history, row, FIELD_DHI, fraction * ghi);
    }
}
