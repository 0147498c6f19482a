/* What a model may take as an input: some fields of a reading, and the sun's geometry. */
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
    INPUT_COS_ZENITH,
    INPUT_AIR_TEMPERATURE,
    INPUT_RELATIVE_HUMIDITY,
    INPUT_AIR_PRESSURE,
    INPUT_LONGWAVE,
    INPUT_CLOUDINESS,
    INPUT_COUNT,
    INPUT_NONE = INPUT_COUNT,
};

struct input_row {
    const char *name;
    enum field field;       /* FIELD_NONE for one that is worked out, and so is never missing */
    unsigned kinds;         /* the kinds of model that can take it */
    unsigned automatic_for; /* the kinds for which `auto` tries it unasked */
    enum effect effect;     /* on a turbine's power */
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

/* Whether a row has a value for each input in the list. */
bool input_list_is_met(const struct input_list *list, const struct input_columns *columns,
                       size_t row);
