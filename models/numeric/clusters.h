/* Where values gather. */
#pragma once

#include <stddef.h>

/* Lloyd's k-means on one variable, started from its quantiles. The `centres` come out in order. */
void clusters_kmeans(const double *values, size_t count, size_t clusters, double *centres);

/*
 * Chiu's subtractive clustering, with `radius` as a share of each column's range. Fills `chosen`
 * with the rows that are centres, and returns how many: at most `most`, and one at least if there
 * are rows.
 */
size_t clusters_subtractive(const double *const *columns, size_t column_count, size_t rows,
                            double radius, size_t most, size_t *chosen);
