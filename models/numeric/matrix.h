#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    MAX_COLUMNS = 20
};

/* Borrowed columns of finite numbers. The first is the one that matters most. */
struct matrix {
    size_t rows, columns;
    const double *column[MAX_COLUMNS];
};

/* What is known beforehand of how a column bears on the output. Model files hold these numbers. */
enum effect {
    EFFECT_ANY,
    EFFECT_ANGLE,    /* in degrees, and so it wraps round */
    EFFECT_STRAIGHT, /* best taken as a line, since a curve would only learn the seasons by heart */
    EFFECT_RISING,   /* the same, and the line cannot fall */
    EFFECT_FALLING,
    EFFECT_COUNT
};

static inline bool effect_is_straight(enum effect effect)
{
    return effect >= EFFECT_STRAIGHT;
}
