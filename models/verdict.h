/* What Solvane says about one reading. */
#pragma once

#include "models/field.h"

enum status {
    STATUS_NORMAL,
    STATUS_ANOMALY,
    STATUS_ESTIMATE,
    STATUS_UNJUDGED,
    STATUS_REJECTED,
    STATUS_COUNT
};

/* The numbers are part of a stored watch, so a new cause goes last. */
enum cause {
    CAUSE_NONE,
    CAUSE_STOP,
    CAUSE_CURTAILMENT,
    CAUSE_ICING,
    CAUSE_UNDERPERFORMANCE,
    CAUSE_OVERPERFORMANCE,
    CAUSE_SENSOR_FAULT,
    CAUSE_TRACKER_FAULT,
    CAUSE_OUTLIER,
    CAUSE_NO_MODEL,
    CAUSE_MISSING_INPUT,
    CAUSE_OUT_OF_RANGE,
    CAUSE_LOW_SUN,
    CAUSE_SILENT, /* of an alarm only */
    CAUSE_COUNT
};

/* How a stored reading stands to those before it. */
enum arrival {
    ARRIVAL_IN_ORDER,
    ARRIVAL_DUPLICATE,
    ARRIVAL_CORRECTED,
    ARRIVAL_LATE,
    ARRIVAL_COUNT
};

/* A verdict's numbers, in the order that they are written. */
enum figure {
    FIGURE_EXPECTED,
    FIGURE_LOW,
    FIGURE_HIGH,
    FIGURE_SCORE,
    FIGURE_LOST_KWH,
    FIGURE_CLEARNESS_INDEX,
    FIGURE_DIFFUSE_FRACTION,
    FIGURE_DNI,
    FIGURE_ZENITH,
    FIGURE_PERIOD,
    FIGURE_COUNT
};

struct verdict {
    enum status status;
    enum cause cause;
    enum field sensor; /* of a sensor fault */
    enum arrival arrival;
    const char *event;           /* borrowed: the code of the log entry that covers it, or NULL */
    const struct model *model;   /* borrowed from the catalog, or NULL */
    double figure[FIGURE_COUNT]; /* NaN where one does not apply */
    double ceiling;              /* a limit that expected, low and high never pass, or NaN */
};

extern const struct span status_names[STATUS_COUNT], cause_names[CAUSE_COUNT],
    arrival_names[ARRIVAL_COUNT];

/* The place of a word in one of those tables, or `count`. */
unsigned verdict_find_name(const struct span *names, unsigned count, struct span word);

/* With no figures yet. */
struct verdict verdict_unjudged(const struct model *model);

static inline void verdict_say(struct verdict *verdict, enum status status, enum cause cause)
{
    verdict->status = status;
    verdict->cause = cause;
}

static inline void verdict_blame(struct verdict *verdict, enum field sensor)
{
    verdict_say(verdict, STATUS_ANOMALY, CAUSE_SENSOR_FAULT);
    verdict->sensor = sensor;
}

static const double BAND_EDGE_SCORE = 1.96;

/* Sets the score from the verdict's band, and returns it. NaN if there is no band. */
double verdict_score(struct verdict *verdict, double measured);
