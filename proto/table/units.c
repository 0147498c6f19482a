#include "proto/table/units.h"

#include <string.h>

#include "base/memory.h"

/* The spellings of something per square metre. */
#define PER_M2(name)                                                                               \
    name "/m²|" name "/m2|" name "/m^2|" name "m2|" name "m-2|" name "m⁻²|" name "/sqm"

static const struct unit units[] = {
    {"m/s", "m/s",
     "m/s|ms|mps|ms-1|m/sec|ms⁻¹|meters/second|metres/second|meterspersecond|metrespersecond|"
     "metrosporsegundo",
     .scale = 1},
    {"m/s", "km/h", "km/h|km/hr|kmh|kph|kmph|kmh-1", .scale = 1 / 3.6},
    {"m/s", "knots", "knots|knot|kn|kt|kts|nós|nos", .scale = 1852.0 / 3600},
    {"m/s", "mph", "mph|mi/h|miles/hour", .scale = 0.44704},
    {"kW", "kW", "kw|kilowatt|kilowatts", .scale = 1},
    {"kW", "W", "w|watt|watts", .scale = 0.001},
    {"kW", "MW", "mw|megawatt|megawatts", .scale = 1000},
    {"kW", "% of rated",
     "%|pct|percent|%rated|%ofrated|%ofratedpower|%relativetoratedpower|%nominal|%ofnominal|"
     "%danominal|%dapotêncianominal|%dapotencianominal",
     .scale = 1, .is_percent_of_rated = true},
    /* Only where the user says so: some exports head plain kW as kWh. */
    {"kW", "Wh", "wh", .scale = 3.6, .is_total = true, .must_be_stated = true},
    {"kW", "kWh", "kwh", .scale = 3600, .is_total = true, .must_be_stated = true},
    {"kW", "MWh", "mwh", .scale = 3.6e6, .is_total = true, .must_be_stated = true},
    {"°", "°", "°|º|deg|degs|degree|degrees|°n|°e|degfromn|graus|gr|°(gr)", .scale = 1},
    {"°C", "°C", "°c|ºc|oc|c|degc|deg.c|degreesc|celsius|celcius|degreescelsius|℃", .scale = 1},
    {"°C", "°F", "°f|ºf|f|degf|deg.f|degreesf|fahrenheit|℉", .scale = 5.0 / 9,
     .offset = -160.0 / 9},
    {"°C", "K", "k|°k|degk|kelvin", .scale = 1, .offset = -273.15},
    {"hPa", "hPa", "hpa|mbar|mb|millibar|millibars", .scale = 1},
    {"hPa", "Pa", "pa|pascal|pascals", .scale = 0.01},
    {"hPa", "kPa", "kpa", .scale = 10},
    {"hPa", "bar", "bar", .scale = 1000},
    {"hPa", "mmHg", "mmhg", .scale = 1.33322387},
    {"hPa", "inHg", "inhg", .scale = 33.8638864},
    {"%", "%", "%|pct|percent|%rh", .scale = 1},
    {"kg/m³", "kg/m³", "kg/m³|kg/m3|kg/m^3|kgm3|kgm-3", .scale = 1},
    {"fraction", "fraction", "fraction|-|unitless", .scale = 1},
    {"fraction", "%", "%|pct|percent", .scale = 0.01},
    {"exponent", "exponent", "exponent|-|unitless", .scale = 1},
    {"rpm", "rpm", "rpm|1/min", .scale = 1},
    {"W/m²", "W/m²", PER_M2("w"), .scale = 1},
    {"W/m²", "kW/m²", PER_M2("kw"), .scale = 1000},
    {"W/m²", "Wh/m²", PER_M2("wh"), .scale = 3600, .is_total = true},
    {"W/m²", "kWh/m²", PER_M2("kwh"), .scale = 3.6e6, .is_total = true},
    {"W/m²", "J/m²", PER_M2("j"), .scale = 1, .is_total = true},
    {"W/m²", "kJ/m²", PER_M2("kj"), .scale = 1e3, .is_total = true},
    {"W/m²", "MJ/m²", PER_M2("mj"), .scale = 1e6, .is_total = true},
    {"W/m²", "J/cm²", "j/cm²|j/cm2|j/cm^2", .scale = 1e4, .is_total = true},
    {"W/m²", "kWh/m²/day", "kwh/m²/day|kwh/m2/day|kwh/m^2/day|kwh/m²/dia|kwh/m².dia",
     .scale = 1000.0 / 24},
    {"W/m²", "MJ/m²/day", "mj/m²/day|mj/m2/day|mj/m^2/day|mj/m²/dia|mj/m².dia",
     .scale = 1e6 / SECONDS_IN_DAY},
    {"s", "s", "s|sec|seconds", .scale = 1},
    {"s", "min", "min|minutes|m", .scale = 60},
    {"s", "h", "h|hours", .scale = 3600},
};

enum {
    LONGEST_SPELLING = 32
};

static struct span compact(struct span text, char room[LONGEST_SPELLING])
{
    size_t length = 0;
    for (size_t i = 0; i < text.length && length < LONGEST_SPELLING; i++)
        if (text.data[i] != ' ' && text.data[i] != '_')
            room[length++] = text.data[i];
    return (struct span){room, length};
}

const struct unit *unit_find_stated(enum field field, struct span text)
{
    char room[LONGEST_SPELLING];
    text = compact(text, room);
    /* A field's own unit is the first of its rows. */
    for (const struct unit *unit = units; unit < units + COUNT_OF(units); unit++)
        if (strcmp(unit->of, fields[field].unit) == 0 &&
            (field == FIELD_POWER || !unit->is_percent_of_rated) &&
            (text.length == 0 || span_among(text, unit->spellings)))
            return unit;
    return NULL;
}

const struct unit *unit_find(enum field field, struct span text)
{
    const struct unit *unit = unit_find_stated(field, text);
    return unit && !unit->must_be_stated ? unit : NULL;
}

void unit_list(enum field field, char *out, size_t size)
{
    for (const struct unit *unit = units; unit < units + COUNT_OF(units); unit++)
        if (unit_find_stated(field, span_of(unit->name)) == unit)
            text_list_add(out, size, "%s", unit->name);
}

bool unit_is_known(struct span text, bool of_period)
{
    char room[LONGEST_SPELLING];
    text = compact(text, room);
    for (const struct unit *unit = units; unit < units + COUNT_OF(units); unit++)
        if ((strcmp(unit->of, "s") == 0) == of_period && !unit->must_be_stated &&
            span_among(text, unit->spellings))
            return true;
    return false;
}
