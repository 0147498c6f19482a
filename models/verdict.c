#include "models/verdict.h"

#include <math.h>

/* The score at the edge of a band that holds 95% of a normal distribution. */

const struct span status_names[STATUS_COUNT] = {
    [STATUS_NORMAL] = SPAN("normal"),     [STATUS_ANOMALY] = SPAN("anomaly"),
    [STATUS_ESTIMATE] = SPAN("estimate"), [STATUS_UNJUDGED] = SPAN("unjudged"),
    [STATUS_REJECTED] = SPAN("rejected"),
};

const struct span cause_names[CAUSE_COUNT] = {
    [CAUSE_NONE] = SPAN(""),
    [CAUSE_STOP] = SPAN("stop"),
    [CAUSE_CURTAILMENT] = SPAN("curtailment"),
    [CAUSE_ICING] = SPAN("icing"),
    [CAUSE_UNDERPERFORMANCE] = SPAN("underperformance"),
    [CAUSE_OVERPERFORMANCE] = SPAN("overperformance"),
    [CAUSE_SENSOR_FAULT] = SPAN("sensor_fault"),
    [CAUSE_TRACKER_FAULT] = SPAN("tracker_fault"),
    [CAUSE_OUTLIER] = SPAN("outlier"),
    [CAUSE_NO_MODEL] = SPAN("no_model"),
    [CAUSE_MISSING_INPUT] = SPAN("missing_input"),
    [CAUSE_OUT_OF_RANGE] = SPAN("out_of_range"),
    [CAUSE_LOW_SUN] = SPAN("low_sun"),
    [CAUSE_SILENT] = SPAN("silent"),
};

const struct span arrival_names[ARRIVAL_COUNT] = {
    [ARRIVAL_IN_ORDER] = SPAN(""),
    [ARRIVAL_DUPLICATE] = SPAN("duplicate"),
    [ARRIVAL_CORRECTED] = SPAN("corrected"),
    [ARRIVAL_LATE] = SPAN("late"),
};

unsigned verdict_find_name(const struct span *names, unsigned count, struct span word)
{
    unsigned place = 0;
    while (place < count && !span_is(word, names[place].data))
        place++;
    return place;
}

struct verdict verdict_unjudged(const struct model *model)
{
    struct verdict verdict = {STATUS_UNJUDGED, CAUSE_NO_MODEL, .model = model, .ceiling = NAN};
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++)
        verdict.figure[figure] = NAN;
    return verdict;
}

double verdict_score(struct verdict *verdict, double measured)
{
    double *figure = verdict->figure;
    double distance = measured - figure[FIGURE_EXPECTED];
    double width = fabs(figure[distance < 0 ? FIGURE_LOW : FIGURE_HIGH] - figure[FIGURE_EXPECTED]);
    /* A band has no width only against a physical limit, which the measurement is held to too. */
    return figure[FIGURE_SCORE] = width == 0 ? 0 : BAND_EDGE_SCORE * distance / width;
}
