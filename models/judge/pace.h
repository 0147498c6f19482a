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
};

/* Whether readings this far apart are plainly closer than `period`, jitter aside. */
static inline int pace_is_faster(double spacing, double period)
{
    return spacing < 0.75 * period;
}

/* Adds a reading that is later than the newest. `assumed` serves until gaps show the spacing. */
void pace_add(struct pace *pace, double time, double assumed);
