/* Where values gather. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Lloyd's k-means on one variable, started from its quantiles. The `centres` come out in order. */
void clusters_kmeans(const double *values, size_t count, size_t clusters, double *centres);

/*
 * k-means in several dimensions, started by k-means++. Returns how many centres there are: `most`,
 * or as many as there are distinct points. Each has a point at least. Points and centres are stored
 * column by column.
 */
size_t clusters_of_points(const double *points, size_t count, size_t columns, size_t most,
                          uint64_t seed, double *centres, uint32_t *nearest);

/* The squared distance from a point to each of `count` others, stored column by column. */
void clusters_distances(const double *point, const double *others, size_t count, size_t columns,
                        double *distances);

/*
 * Chiu's subtractive clustering, with `radius` as a share of each column's range. Fills `chosen`
 * with the rows that are centres, and returns how many: at most `most`, and one at least if there
 * are rows.
 */
size_t clusters_subtractive(const double *const *columns, size_t column_count, size_t rows,
                            double radius, size_t most, size_t *chosen);
