#include "models/simulation/farm.h"

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/simulation/plant.h"
#include "models/verdict.h"

enum {
    TURBINE_DAYS = 120,
    STATION_DAYS = 365,
    STATION = FARM_ASSETS - 1,
    HOUR = 3600,
    WEEK_HOURS = 7 * 24,
};

const struct site farm_site = {.latitude = 40, .longitude = -4};

static const double RATED_KW[FARM_TURBINES] = {2000, 2000, 3600, 3600, 2000, 3600};

/* In hours from `now`, and again every week. */
static const struct fault {
    enum cause cause;
    size_t asset;
    double start, hours;
} timetable[] = {
    {CAUSE_STOP, 1, 0.5, 11},
    {CAUSE_CURTAILMENT, 2, -5, 15},
    {CAUSE_STOP, 0, -31, 3},
    {CAUSE_SENSOR_FAULT, 3, -52, 7},
    {CAUSE_ICING, 4, -88, 14},
    {CAUSE_UNDERPERFORMANCE, 5, -130, 22},
    {CAUSE_TRACKER_FAULT, STATION, -75, 48},
};

/* Hours until the fault or since it, whichever is nearer; 0 during it. */
static double hours_from(const struct fault *fault, double hours)
{
    double since = fmod(fmod(hours - fault->start, WEEK_HOURS) + WEEK_HOURS, WEEK_HOURS);
    return since <= fault->hours ? 0 : fmin(since - fault->hours, WEEK_HOURS - since);
}

static enum cause fault_of(size_t asset, double hours)
{
    for (size_t i = 0; i < COUNT_OF(timetable); i++)
        if (timetable[i].asset == asset && hours_from(&timetable[i], hours) == 0)
            return timetable[i].cause;
    return CAUSE_NONE;
}

/* The weather is bent towards what lets each fault show: a fresh wind, and for ice a frost. */
static struct weather suit_faults(struct weather weather, size_t asset, double hours)
{
    const double hours_to_turn = 3, coldest_otherwise = 4;
    weather.temperature = coldest_otherwise + fabs(weather.temperature - coldest_otherwise);
    for (const struct fault *fault = timetable; fault < timetable + COUNT_OF(timetable); fault++) {
        double pull = clamp(1.5 - hours_from(fault, hours) / hours_to_turn, 0, 1);
        double fresh = 8.8 + 1.6 * tanh((weather.speed - 7.5) / 3) + 0.7 * sin(2.3 * hours);
        if (fault->asset == asset)
            weather.speed += pull * (fresh - weather.speed);
        else if (fault->asset != STATION)
            weather.speed += pull * 0.4 * (fresh - weather.speed);
        if (fault->cause == CAUSE_ICING)
            weather.temperature += pull * (-4 + 0.1 * weather.temperature - weather.temperature);
    }
    return weather;
}

static void name(struct history *history, size_t asset)
{
    text_format(history->asset, sizeof history->asset, asset == STATION ? "S%02zu" : "T%02zu",
                asset == STATION ? 1 : asset + 1);
}

void farm_make_past(struct history *history, size_t asset, double end)
{
    name(history, asset);
    if (asset == STATION)
        simulation_station(history, farm_site, end, STATION_DAYS, asset);
    else
        simulation_turbine(history, RATED_KW[asset], end, TURBINE_DAYS, asset);
}

static void add_turbine_row(struct history *history, size_t asset, double time, enum cause fault,
                            struct weather weather, struct random *random)
{
    weather.speed = fabs(weather.speed + 0.25 * random_normal(random));
    weather.direction = fmod(weather.direction + 360 + 4 * random_normal(random), 360);
    double rated = RATED_KW[asset], power = simulation_power(rated, weather, random);
    if (fault == CAUSE_STOP)
        power = -0.002 * rated * random_uniform(random, 0.8, 1.2);
    else if (fault == CAUSE_CURTAILMENT)
        power = fmin(power, 0.25 * rated * (1 + 0.003 * random_normal(random)));
    else if (fault == CAUSE_ICING)
        power *= random_uniform(random, 0.3, 0.7);
    else if (fault == CAUSE_UNDERPERFORMANCE)
        power *= 0.75;
    else if (fault == CAUSE_SENSOR_FAULT && history->count)
        weather.speed = history->column[FIELD_WIND_SPEED][history->count - 1];
    simulation_add_turbine_row(history, time, weather, power);
}

/* A tracker that has stopped leaves the diffuse sensor in the sun, which shows on clear days. */
static void make_station_run(struct history *history, double now, double end, size_t days)
{
    simulation_station(history, farm_site, end, days, FARM_ASSETS);
    for (size_t row = 0; row < history->count; row++) {
        double time = history->column[FIELD_TIME][row];
        if (fault_of(STATION, (time - now) / HOUR) != CAUSE_TRACKER_FAULT)
            continue;
        struct sun sun = sun_over_period(time, HOUR, farm_site);
        double ghi = (0.66 + 0.14 * sun.height) * sun.normal * sun.cos_zenith;
        history_set(history, row, FIELD_GHI, ghi);
        history_set(history, row, FIELD_DHI, 0.99 * ghi);
    }
}

void farm_make_run(struct history histories[FARM_ASSETS], double now, size_t days_before,
                   size_t days_after)
{
    double first = now - (double)days_before * SECONDS_IN_DAY;
    size_t days = days_before + days_after;
    struct random random = {FARM_ASSETS};
    struct climate climate = {1, 1, 0};
    for (size_t asset = 0; asset < FARM_ASSETS; asset++)
        name(&histories[asset], asset);
    for (size_t step = 1; step <= days * (SECONDS_IN_DAY / FARM_PERIOD); step++) {
        double time = first + (double)step * FARM_PERIOD, hours = (time - now) / HOUR;
        struct weather weather = simulation_weather(&climate, &random);
        for (size_t asset = 0; asset < FARM_TURBINES; asset++)
            add_turbine_row(&histories[asset], asset, time, fault_of(asset, hours),
                            suit_faults(weather, asset, hours), &random);
    }
    make_station_run(&histories[STATION], now,
                     floor(first / HOUR) * HOUR + (double)days * SECONDS_IN_DAY, days);
}
