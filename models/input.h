/* What a model may take as an input: some fields of a reading, the sun's geometry, and the past. */
#pragma once

#include "models/field.h"
#include "models/numeric/matrix.h"

enum input {
    INPUT_WIND_SPEED,
    INPUT_WIND_DIRECTION,
    INPUT_AIR_DENSITY,
    INPUT_TURBULENCE_INTENSITY,
    INPUT_WIND_SHEAR,
    INPUT_CLEARNESS_INDEX,
    INPUT_ADJUSTED_CLEARNESS,
    INPUT_COS_ZENITH,
    INPUT_SOLAR_TIME,
    INPUT_EXTRATERRESTRIAL,
    INPUT_GHI,
    INPUT_DECLINATION,
    INPUT_DAY_OF_YEAR,
    INPUT_PERIOD,
    INPUT_CLEARNESS_CHANGE,
    INPUT_ROUGHNESS,
    INPUT_VARIABILITY,
    INPUT_DAY_CLEARNESS,
    INPUT_CLEAR_LEVEL,
    INPUT_AIR_TEMPERATURE,
    INPUT_RELATIVE_HUMIDITY,
    INPUT_AIR_PRESSURE,
    INPUT_LONGWAVE,
    INPUT_CLOUDINESS,
    INPUT_COUNT,
    INPUT_NONE = INPUT_COUNT,
};

enum input_source {
    SOURCE_SENSOR, /* a field, which a reading may lack */
    SOURCE_SUN,    /* worked out from what every solar reading has, and so never missing */
    SOURCE_PAST,   /* worked out from earlier readings, and so missing for one judged alone */
};

struct input_row {
    const char *name;
    enum field field;       /* FIELD_NONE for one that is worked out */
    unsigned kinds;         /* the kinds of model that can take it */
    unsigned automatic_for; /* the kinds for which `auto` tries it unasked */
    enum effect effect;     /* on a turbine's power */
    enum input_source source;
};

extern const struct input_row inputs[INPUT_COUNT];

/* Inputs in order, with no repeats. The kind's main input comes first. */
struct input_list {
    size_t count;
    enum input item[INPUT_COUNT];
};

/* Borrowed values, with NaN for a missing one. */
struct input_columns {
    size_t rows;
    double *column[INPUT_COUNT];
};

/* The input that every model of the kind needs. */
enum input input_main(enum kind kind);

/* The input of that name, or INPUT_NONE. */
enum input input_find(struct span name);

bool input_list_has(const struct input_list *list, enum input input);

bool input_list_contains(const struct input_list *list, const struct input_list *part);

/* Those of a list that have the source. */
struct input_list input_list_from(const struct input_list *list, enum input_source source);

/* The first list, and then the rest of the second. */
struct input_list input_list_join(const struct input_list *first, const struct input_list *second);

enum {
    THESIS_INPUT_SETS = 8
};

/* Set 1 of Bassetto (2018) is the clearness index, and each later one adds an input. */
struct input_list input_list_of_thesis(size_t number);

/* Whether a row has a value for each input in the list. */
bool input_list_is_met(const struct input_list *list, const struct input_columns *columns,
                       size_t row);
