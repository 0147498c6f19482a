#pragma once

#include <stdbool.h>
#include <stddef.h>

/*
 * Finds DBSCAN's noise in the plane: the points that neither have `neighbours` points within a
 * distance of one, themselves included, nor lie that near to a point that has. Scale the
 * coordinates to suit. The time is linear in the points, however dense they are.
 */
void dbscan_find_noise(const double *x, const double *y, size_t count, size_t neighbours,
                       bool *is_noise);
