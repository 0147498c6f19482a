/* A batch of readings in columns. It is large: make one and refill it. */
#pragma once

#include <math.h>

#include "models/field.h"

enum {
    BATCH_ROWS = 192,
    MAX_ASSET_BYTES = 64,
    MAX_MODEL_NAME_BYTES = 64,
    MAX_LABEL_BYTES = 79, /* a model's name, "@" and a version */
    REJECTION_SIZE = 256,
};

struct label {
    uint8_t length;
    char text[MAX_LABEL_BYTES];
};

struct readings {
    size_t count;
    bool power_in_percent;           /* of the turbine's rated power, rather than in kW */
    uint32_t present[BATCH_ROWS];    /* FIELD_BITs; the other fields' values are undefined */
    uint32_t impossible[BATCH_ROWS]; /* FIELD_BITs that were sent, but out of physical range */
    bool rejected[BATCH_ROWS];
    bool period_is_spacing[BATCH_ROWS]; /* the period was not stated, but worked out */
    uint32_t line[BATCH_ROWS];          /* set only for the rows of a table */
    double value[NUMBER_FIELDS][BATCH_ROWS];
    struct label asset[BATCH_ROWS], model[BATCH_ROWS];
    char rejection[BATCH_ROWS][REJECTION_SIZE];
};

static inline void readings_clear(struct readings *readings)
{
    readings->count = 0;
    readings->power_in_percent = false;
}

/* Starts an empty row. The batch must not be full. */
static inline size_t readings_add(struct readings *readings)
{
    size_t row = readings->count++;
    readings->present[row] = readings->impossible[row] = 0;
    readings->rejected[row] = readings->period_is_spacing[row] = false;
    return row;
}

static inline bool readings_has(const struct readings *readings, size_t row, enum field field)
{
    return readings->present[row] & FIELD_BIT(field);
}

/* Whether the field was sent at all, with a possible value or not. */
static inline bool readings_sent(const struct readings *readings, size_t row, enum field field)
{
    return (readings->present[row] | readings->impossible[row]) & FIELD_BIT(field);
}

static inline double readings_value_or(const struct readings *readings, size_t row,
                                       enum field field, double otherwise)
{
    return readings_has(readings, row, field) ? readings->value[field][row] : otherwise;
}

/* NaN when the field is missing or impossible. */
static inline double readings_value(const struct readings *readings, size_t row, enum field field)
{
    return readings_value_or(readings, row, field, NAN);
}

/* The first sensor of this kind of plant that sent an impossible value, or FIELD_NONE. */
static inline enum field readings_faulty_sensor(const struct readings *readings, size_t row,
                                                enum kind kind)
{
    for (uint32_t left = readings->impossible[row]; left; left &= left - 1)
        if (fields[__builtin_ctz(left)].sensor_of & kind)
            return (enum field)__builtin_ctz(left);
    return FIELD_NONE;
}

static inline struct span label_span(const struct label *label)
{
    return (struct span){label->text, label->length};
}

/* Marks a row as malformed. The first reason is kept. */
void readings_reject(struct readings *readings, size_t row, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void readings_set_out_of_range(struct readings *readings, size_t row, enum field field);

/* The setters check the value. Set a field of a row once. */
static inline void readings_set(struct readings *readings, size_t row, enum field field,
                                double value)
{
    readings->value[field][row] = value;
    if (field_is_possible(field, value))
        readings->present[row] |= FIELD_BIT(field);
    else
        readings_set_out_of_range(readings, row, field);
}

void readings_set_text(struct readings *readings, size_t row, enum field field, struct span text);

/* NULL for a valid name of an asset; otherwise what is wrong, as in "is empty". */
const char *asset_name_fault(struct span name);

/* One reading's numbers as they were sent. */
struct reading_values {
    uint32_t sent; /* FIELD_BITs; the other values are undefined */
    double value[NUMBER_FIELDS];
};

void readings_get_values(const struct readings *readings, size_t row,
                         struct reading_values *values);
void readings_set_values(struct readings *readings, size_t row,
                         const struct reading_values *values);

/* Whether a row has the same numbers. A period counts only if the row states it. */
bool readings_repeat(const struct readings *readings, size_t row,
                     const struct reading_values *values);
