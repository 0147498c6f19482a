#include "models/verdict.h"

#include <math.h>

/* The score at the edge of a band that holds 95% of a normal distribution. */
static const double EDGE_SCORE = 1.96;

const struct span status_names[STATUS_COUNT] = {
    [STATUS_NORMAL] = SPAN("normal"),     [STATUS_ANOMALY] = SPAN("anomaly"),
    [STATUS_ESTIMATE] = SPAN("estimate"), [STATUS_UNJUDGED] = SPAN("unjudged"),
    [STATUS_REJECTED] = SPAN("rejected"),
};

const struct span cause_names[CAUSE_COUNT] = {
    [CAUSE_NONE] = SPAN(""),
    [CAUSE_STOP] = SPAN("stop"),
    [CAUSE_CURTAILMENT] = SPAN("curtailment"),
    [CAUSE_SENSOR_FAULT] = SPAN("sensor_fault"),
    [CAUSE_TRACKER_FAULT] = SPAN("tracker_fault"),
    [CAUSE_OUTLIER] = SPAN("outlier"),
    [CAUSE_NO_MODEL] = SPAN("no_model"),
    [CAUSE_MISSING_INPUT] = SPAN("missing_input"),
    [CAUSE_OUT_OF_RANGE] = SPAN("out_of_range"),
    [CAUSE_LOW_SUN] = SPAN("low_sun"),
};

double verdict_score(struct verdict *verdict, double measured)
{
    double *figure = verdict->figure;
    double distance = measured - figure[FIGURE_EXPECTED];
    double width = fabs(figure[distance < 0 ? FIGURE_LOW : FIGURE_HIGH] - figure[FIGURE_EXPECTED]);
    /* A band has no width only against a physical limit, which the measurement is held to too. */
    return figure[FIGURE_SCORE] = width == 0 ? 0 : EDGE_SCORE * distance / width;
}
