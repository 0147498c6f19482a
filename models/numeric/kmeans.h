#pragma once

#include <stddef.h>

/* Lloyd's k-means on one variable, started from its quantiles. The `centres` come out in order. */
void kmeans_centres(const double *values, size_t count, size_t clusters, double *centres);
