/* An asset's judged readings, cut down for drawing: means over time, and points by cause. */
#pragma once

#include <jansson.h>

#include "models/alarm.h"
#include "models/training/history.h"

enum {
    PLOT_USUAL_POINTS = 6000,
    PLOT_MOST_ANOMALIES = 20000, /* of each cause */
};

struct plot;

/*
 * `span` holds the readings' times, and `spacing` is their usual gap; a span of NaN makes no
 * series. `most_points` is for the readings that are no anomaly.
 */
struct plot *plot_start(enum kind kind, struct interval span, double spacing, size_t most_points);

/* In time order. The stretch's cause is that of any alarm which has claimed the reading. */
void plot_add(struct plot *plot, const struct reading_values *values, const struct verdict *verdict,
              const struct stretch *stretch);

/* As docs/queries.md describes it. It releases the plot. */
json_t *plot_finish(struct plot *plot);
