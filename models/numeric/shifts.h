/*
 * A sum of smooth terms in a row's columns: one for each column after the first, and one for each
 * pair. A term is a table of coefficients, read with straight lines between its knots.
 *
 * Further terms turn the first angle before the sum reads it: the wind veers with height, and a
 * vane may drift with the temperature.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "models/numeric/kernels.h"
#include "models/numeric/matrix.h"

enum {
    SHIFTS_MAX_COLUMNS = 8,
    SHIFTS_MAX_TERMS = SHIFTS_MAX_COLUMNS * (SHIFTS_MAX_COLUMNS + 3) / 2,
    SHIFTS_MARKS = KERNEL_MARKS, /* quantiles of a column, between which its knots are even */
    SHIFTS_TILE = KNOTS_TILE,
};

struct shift_axis {
    size_t column, knots; /* one knot for the second axis of a term of one column */
    bool wraps;
};

struct shift_term {
    struct shift_axis axis[2];
    size_t first; /* of its coefficients, along which the second axis runs fastest */
};

struct shifts {
    size_t columns, term_count, coefficient_count;
    bool is_paired[SHIFTS_MAX_COLUMNS];
    size_t first_turn; /* the terms from here on are turns, in degrees */
    size_t angle_term; /* the turned angle's own term */
    enum effect effect[SHIFTS_MAX_COLUMNS];
    const double *marks; /* for each column */
    struct shift_term term[SHIFTS_MAX_TERMS];
};

/* Up to a tile of rows. */
struct shift_tile {
    size_t rows;
    const double *ranks[SHIFTS_MAX_COLUMNS];
    double turned[SHIFTS_TILE];              /* the ranks of the angle */
    struct knots paired[SHIFTS_MAX_COLUMNS]; /* a column has the same axis in every pair */
};

/* The coefficients of one term that each row of a tile draws on, and by how much. */
struct shift_reach {
    size_t corners;
    int32_t index[4][SHIFTS_TILE];
    double weight[4][SHIFTS_TILE];
};

/* A straight effect gets a term of two knots. Turns come with the pairs. Borrows `marks`. */
void shifts_lay_out(struct shifts *shifts, const enum effect *effects, size_t columns, bool pairs,
                    const double *marks);

/* Fills the marks of a column. */
void shifts_mark(const double *column, size_t rows, enum effect effect, double *marks);

/* Where `rows` values of a column lie among its marks, from 0 to 1. */
void shifts_rank(const struct shifts *shifts, size_t column, const double *values, size_t rows,
                 double *ranks);

/* Takes the rows of `ranks` from `first`, as many as fit, and turns their angle. */
void shifts_load_tile(const struct shifts *shifts, const double *coefficients,
                      const struct matrix *ranks, size_t first, struct shift_tile *tile);

void shifts_reach(const struct shift_term *term, const struct shift_tile *tile,
                  struct shift_reach *reach);

/* Multiplies `values` by one plus the sum, which is held to what a wake or a hill could do. */
void shifts_apply(const struct shifts *shifts, const double *coefficients,
                  const struct shift_tile *tile, double *values);
