#include "models/input.h"

#include <math.h>

/* Cloudiness is derived from the direct beam, which gives the answer away, so `auto` shuns it. */
const struct input_row inputs[INPUT_COUNT] = {
    [INPUT_WIND_SPEED] = {"wind_speed", FIELD_WIND_SPEED, KIND_WIND, KIND_WIND, EFFECT_ANY},
    [INPUT_WIND_DIRECTION] = {"wind_direction", FIELD_WIND_DIRECTION, KIND_WIND, KIND_WIND,
                              EFFECT_ANGLE},
    [INPUT_AIR_DENSITY] = {"air_density", FIELD_AIR_DENSITY, KIND_WIND, KIND_WIND, EFFECT_RISING},
    [INPUT_TURBULENCE_INTENSITY] = {"turbulence_intensity", FIELD_TURBULENCE_INTENSITY, KIND_WIND,
                                    KIND_WIND, EFFECT_ANY},
    [INPUT_WIND_SHEAR] = {"wind_shear", FIELD_WIND_SHEAR, KIND_WIND, KIND_WIND, EFFECT_ANY},
    [INPUT_CLEARNESS_INDEX] = {"clearness_index", FIELD_NONE, KIND_SOLAR, KIND_SOLAR, EFFECT_ANY},
    [INPUT_COS_ZENITH] = {"cos_zenith", FIELD_NONE, KIND_SOLAR, KIND_SOLAR, EFFECT_ANY},
    [INPUT_AIR_TEMPERATURE] = {"air_temperature", FIELD_AIR_TEMPERATURE, ANY_KIND, ANY_KIND,
                               EFFECT_FALLING},
    [INPUT_RELATIVE_HUMIDITY] = {"relative_humidity", FIELD_RELATIVE_HUMIDITY, ANY_KIND, KIND_SOLAR,
                                 EFFECT_FALLING},
    [INPUT_AIR_PRESSURE] = {"air_pressure", FIELD_AIR_PRESSURE, ANY_KIND, 0, EFFECT_RISING},
    [INPUT_LONGWAVE] = {"longwave", FIELD_LONGWAVE, KIND_SOLAR, 0, EFFECT_ANY},
    [INPUT_CLOUDINESS] = {"cloudiness", FIELD_CLOUDINESS, KIND_SOLAR, 0, EFFECT_ANY},
};

enum input input_main(enum kind kind)
{
    return kind == KIND_WIND ? INPUT_WIND_SPEED : INPUT_CLEARNESS_INDEX;
}

enum input input_find(struct span name)
{
    enum input input = 0;
    while (input < INPUT_COUNT && !span_is(name, inputs[input].name))
        input++;
    return input;
}

bool input_list_has(const struct input_list *list, enum input input)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->item[i] == input)
            return true;
    return false;
}

bool input_list_is_met(const struct input_list *list, const struct input_columns *columns,
                       size_t row)
{
    for (size_t i = 0; i < list->count; i++) {
        const double *column = columns->column[list->item[i]];
        if (!column || isnan(column[row]))
            return false;
    }
    return true;
}
