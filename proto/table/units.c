#include "proto/table/units.h"

#include <string.h>

#include "base/memory.h"

static const struct unit units[] = {
    {"m/s", "m/s", "m/s|ms|mps|ms-1|m/sec|ms⁻¹|meters/second|metres/second", .scale = 1},
    {"m/s", "km/h", "km/h|kmh|kph", .scale = 1 / 3.6},
    {"m/s", "knots", "knots|knot|kn|kt|kts", .scale = 1852.0 / 3600},
    {"m/s", "mph", "mph", .scale = 0.44704},
    {"kW", "kW", "kw", .scale = 1},
    {"kW", "W", "w", .scale = 0.001},
    {"kW", "MW", "mw", .scale = 1000},
    {"kW", "% of rated", "%|pct|%rated|%ofrated|%ofratedpower|%relativetoratedpower", .scale = 1,
     .is_percent_of_rated = true},
    {"°", "°", "°|º|deg|degree|degrees|°n|°e", .scale = 1},
    {"°C", "°C", "°c|ºc|c|degc|celsius|℃", .scale = 1},
    {"°C", "°F", "°f|ºf|f|degf|fahrenheit", .scale = 5.0 / 9, .offset = -160.0 / 9},
    {"°C", "K", "k|kelvin", .scale = 1, .offset = -273.15},
    {"hPa", "hPa", "hpa|mbar|mb|millibars", .scale = 1},
    {"hPa", "Pa", "pa", .scale = 0.01},
    {"hPa", "kPa", "kpa", .scale = 10},
    {"%", "%", "%|pct", .scale = 1},
    {"kg/m³", "kg/m³", "kg/m³|kg/m3|kg/m^3", .scale = 1},
    {"fraction", "fraction", "fraction|-|unitless", .scale = 1},
    {"fraction", "%", "%|pct", .scale = 0.01},
    {"exponent", "exponent", "exponent|-|unitless", .scale = 1},
    {"rpm", "rpm", "rpm|1/min", .scale = 1},
    {"W/m²", "W/m²", "w/m²|w/m2|w/m^2|wm-2", .scale = 1},
    {"W/m²", "kW/m²", "kw/m²|kw/m2|kw/m^2", .scale = 1000},
    {"s", "s", "s|sec|seconds", .scale = 1},
    {"s", "min", "min|minutes", .scale = 60},
};

const struct unit *unit_find(enum field field, struct span text)
{
    char compact[32];
    size_t length = 0;
    for (size_t i = 0; i < text.length && length < sizeof compact; i++)
        if (text.data[i] != ' ')
            compact[length++] = text.data[i];
    /* A field's own unit is the first of its rows. */
    for (const struct unit *unit = units; unit < units + COUNT_OF(units); unit++)
        if (strcmp(unit->of, fields[field].unit) == 0 &&
            (field == FIELD_POWER || !unit->is_percent_of_rated) &&
            (length == 0 || span_among((struct span){compact, length}, unit->spellings)))
            return unit;
    return NULL;
}
