/* The spacing of an asset's readings, learned from their times alone. */
#pragma once

#include <stdint.h>

/* Zeroed, it has seen no reading. */
struct pace {
    int64_t readings;
    double newest;
    double spacing;
    int64_t is_confirmed; /* by a gap, rather than assumed */
    int64_t odd_gaps;     /* in a row: longer ones count up, and shorter ones down */
    double nearest_odd_gap;
    int64_t usual_gaps; /* that are near the spacing, and their fading mean */
    double mean_gap;
};

/* Whether readings this far apart are plainly closer than `period`, jitter aside. */
static inline int pace_is_faster(double spacing, double period)
{
    return spacing < 0.75 * period;
}

/* Whether means over `period` come faster than that, as when a rolling mean is polled. */
static inline int pace_overlaps(const struct pace *pace, double period)
{
    return pace->is_confirmed && pace->odd_gaps <= 0 && pace_is_faster(pace->spacing, period);
}

/* Adds a reading that is later than the newest. `assumed` serves until gaps show the spacing. */
void pace_add(struct pace *pace, double time, double assumed);
