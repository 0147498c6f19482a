#include "models/input.h"

#include <math.h>

#define WORKED_OUT(name, source, automatic_for)                                                    \
    {                                                                                              \
        name, FIELD_NONE, KIND_SOLAR, automatic_for, EFFECT_ANY, source                            \
    }

/* Cloudiness is derived from the direct beam, which gives the answer away, so `auto` shuns it. */
const struct input_row inputs[INPUT_COUNT] = {
    [INPUT_WIND_SPEED] = {"wind_speed", FIELD_WIND_SPEED, KIND_WIND, KIND_WIND, EFFECT_ANY},
    [INPUT_WIND_DIRECTION] = {"wind_direction", FIELD_WIND_DIRECTION, KIND_WIND, KIND_WIND,
                              EFFECT_ANGLE},
    [INPUT_AIR_DENSITY] = {"air_density", FIELD_AIR_DENSITY, KIND_WIND, KIND_WIND, EFFECT_RISING},
    [INPUT_TURBULENCE_INTENSITY] = {"turbulence_intensity", FIELD_TURBULENCE_INTENSITY, KIND_WIND,
                                    KIND_WIND, EFFECT_ANY},
    [INPUT_WIND_SHEAR] = {"wind_shear", FIELD_WIND_SHEAR, KIND_WIND, KIND_WIND, EFFECT_ANY},
    [INPUT_CLEARNESS_INDEX] = WORKED_OUT("clearness_index", SOURCE_SUN, KIND_SOLAR),
    [INPUT_ADJUSTED_CLEARNESS] = WORKED_OUT("adjusted_clearness", SOURCE_SUN, KIND_SOLAR),
    [INPUT_COS_ZENITH] = WORKED_OUT("cos_zenith", SOURCE_SUN, KIND_SOLAR),
    [INPUT_SOLAR_TIME] = WORKED_OUT("solar_time", SOURCE_SUN, KIND_SOLAR),
    [INPUT_EXTRATERRESTRIAL] = WORKED_OUT("extraterrestrial", SOURCE_SUN, 0),
    [INPUT_GHI] = WORKED_OUT("ghi", SOURCE_SUN, 0),
    [INPUT_DECLINATION] = WORKED_OUT("declination", SOURCE_SUN, 0),
    [INPUT_DAY_OF_YEAR] = WORKED_OUT("day_of_year", SOURCE_SUN, 0),
    [INPUT_PERIOD] = WORKED_OUT("period", SOURCE_SUN, 0),
    [INPUT_CLEARNESS_CHANGE] = WORKED_OUT("clearness_change", SOURCE_PAST, KIND_SOLAR),
    [INPUT_ROUGHNESS] = WORKED_OUT("roughness", SOURCE_PAST, KIND_SOLAR),
    [INPUT_VARIABILITY] = WORKED_OUT("variability", SOURCE_PAST, KIND_SOLAR),
    [INPUT_DAY_CLEARNESS] = WORKED_OUT("day_clearness", SOURCE_PAST, KIND_SOLAR),
    [INPUT_CLEAR_LEVEL] = WORKED_OUT("clear_level", SOURCE_PAST, 0),
    [INPUT_AIR_TEMPERATURE] = {"air_temperature", FIELD_AIR_TEMPERATURE, ANY_KIND, ANY_KIND,
                               EFFECT_FALLING},
    [INPUT_RELATIVE_HUMIDITY] = {"relative_humidity", FIELD_RELATIVE_HUMIDITY, ANY_KIND, KIND_SOLAR,
                                 EFFECT_FALLING},
    [INPUT_AIR_PRESSURE] = {"air_pressure", FIELD_AIR_PRESSURE, ANY_KIND, 0, EFFECT_RISING},
    [INPUT_LONGWAVE] = {"longwave", FIELD_LONGWAVE, KIND_SOLAR, KIND_SOLAR, EFFECT_ANY},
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

bool input_list_contains(const struct input_list *list, const struct input_list *part)
{
    return input_list_join(list, part).count == list->count;
}

struct input_list input_list_from(const struct input_list *list, enum input_source source)
{
    struct input_list part = {0};
    for (size_t i = 0; i < list->count; i++)
        if (inputs[list->item[i]].source == source)
            part.item[part.count++] = list->item[i];
    return part;
}

struct input_list input_list_join(const struct input_list *first, const struct input_list *second)
{
    struct input_list both = *first;
    for (size_t i = 0; i < second->count; i++)
        if (!input_list_has(first, second->item[i]))
            both.item[both.count++] = second->item[i];
    return both;
}

struct input_list input_list_of_thesis(size_t number)
{
    return (struct input_list){number,
                               {INPUT_CLEARNESS_INDEX, INPUT_EXTRATERRESTRIAL, INPUT_GHI,
                                INPUT_LONGWAVE, INPUT_DECLINATION, INPUT_CLOUDINESS,
                                INPUT_RELATIVE_HUMIDITY, INPUT_AIR_TEMPERATURE}};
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
