/* The fields of a reading. This one table drives JSON keys, CSV headers, ranges and messages. */
#pragma once

#include <stdint.h>

#include "base/text.h"

enum field {
    FIELD_TIME,
    FIELD_WIND_SPEED,
    FIELD_POWER,
    FIELD_WIND_DIRECTION,
    FIELD_AIR_TEMPERATURE,
    FIELD_AIR_PRESSURE,
    FIELD_RELATIVE_HUMIDITY,
    FIELD_AIR_DENSITY,
    FIELD_TURBULENCE_INTENSITY,
    FIELD_WIND_SHEAR,
    FIELD_PITCH_ANGLE,
    FIELD_ROTOR_SPEED,
    FIELD_POWER_SETPOINT,
    FIELD_GHI,
    FIELD_DHI,
    FIELD_DNI,
    FIELD_LONGWAVE,
    FIELD_CLOUDINESS,
    FIELD_LATITUDE,
    FIELD_LONGITUDE,
    FIELD_PERIOD,
    NUMBER_FIELDS, /* those above are numbers; those below are text */
    FIELD_ASSET = NUMBER_FIELDS,
    FIELD_MODEL,
    FIELD_COUNT,
    FIELD_NONE = FIELD_COUNT,
};

enum {
    SECONDS_IN_DAY = 86400
};

static const double TIME_TICK = 0.001; /* seconds: readings' times are whole milliseconds */

#define FIELD_BIT(field) (UINT32_C(1) << (field))

/* What a model is for. The values combine as a mask. */
enum kind {
    KIND_WIND = 1,
    KIND_SOLAR = 2
};

#define ANY_KIND (KIND_WIND | KIND_SOLAR)

struct field_row {
    struct span name;
    const char *unit;
    /* Past these, a sensor's value is a sensor fault, and any other makes the reading malformed. */
    double low, high;
    unsigned sensor_of; /* the kinds of plant that measure it; 0 if it is not a measurement */
    /* Other CSV headers, as lower-case letters and digits. A measurement's may leave out words such
     * as "mean" and "do". */
    const char *headers;
};

extern const struct field_row fields[FIELD_COUNT];

/* The field of exactly that name, or FIELD_NONE. */
enum field field_find(struct span name);

static inline bool field_is_possible(enum field field, double value)
{
    return value >= fields[field].low && value <= fields[field].high;
}
