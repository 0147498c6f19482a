/* One episode of a fault, and what each stretch of time adds to an asset's totals. */
#pragma once

#include <math.h>

#include "models/verdict.h"

/* Times are those of readings: the ends of their periods. */
struct alarm {
    enum cause cause;
    enum field sensor;  /* of a sensor fault */
    double start, last; /* the first and the latest faulty reading */
    double raised;
    bool is_open; /* otherwise it ended at `last` */
    int64_t readings;
    double lost_kwh;
};

/* The time that one reading, or one window of a fast feed, stands for. */
struct stretch {
    double row_time; /* of its last reading */
    double seconds;
    double made_kwh;      /* NaN with no power */
    double shortfall_kwh; /* expected less made; NaN if it was not judged */
    enum cause cause;     /* that the shortfall is put down to */
};

/* Where episodes overlap, a stretch belongs to the cause with the higher rank. */
static inline int cause_rank(enum cause cause)
{
    static const int ranks[CAUSE_COUNT] = {
        [CAUSE_OUTLIER] = 1, [CAUSE_OVERPERFORMANCE] = 2, [CAUSE_UNDERPERFORMANCE] = 3,
        [CAUSE_ICING] = 4,   [CAUSE_CURTAILMENT] = 5,     [CAUSE_SENSOR_FAULT] = 6,
        [CAUSE_STOP] = 7,
    };
    return ranks[cause];
}

/* Whether an alarm of that cause takes over a stretch within its episode. */
static inline bool stretch_yields_to(const struct stretch *stretch, enum cause cause)
{
    return !isnan(stretch->shortfall_kwh) && cause_rank(cause) > cause_rank(stretch->cause);
}

/* With a bad sensor the expected power is wrong, and an excess loses nothing. */
static inline bool cause_loses_energy(enum cause cause)
{
    return cause_rank(cause) && cause != CAUSE_SENSOR_FAULT && cause != CAUSE_OVERPERFORMANCE;
}
