#include "models/judge/pace.h"

#include <math.h>

#include "base/memory.h"
#include "models/field.h"

/* Lost readings make long gaps often, but only a new pace makes short ones. */
enum {
    SHORT_GAPS_TO_CHANGE = 3,
    LONG_GAPS_TO_CHANGE = 6,
    LONG_GAPS_TO_LEARN = 2,
    GAPS_IN_MEAN = 64,
};

static const double HOUR = 3600;

static int64_t gaps_to_change(const struct pace *pace, double gap)
{
    if (pace->is_confirmed)
        return gap < pace->spacing ? SHORT_GAPS_TO_CHANGE : LONG_GAPS_TO_CHANGE;
    return gap < pace->spacing || (pace->spacing == 0 && gap <= HOUR) ? 1 : LONG_GAPS_TO_LEARN;
}

/* Loggers keep to round spacings, so within 2% the rounder one is the likelier. */
static double roundest(double seconds)
{
    static const double units[] = {3600, 600, 60, 10, 1, 0.1, 0.01};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (fabs(remainder(seconds, units[i])) <= 0.02 * seconds)
            return round(seconds / units[i]) * units[i];
    return round(seconds * 1000) / 1000;
}

/* The spacing was assumed, or taken from one gap, and energy is in proportion to it. */
static void refine(struct pace *pace, double gap)
{
    pace->is_confirmed = true;
    pace->usual_gaps += pace->usual_gaps < GAPS_IN_MEAN;
    pace->mean_gap += (gap - pace->mean_gap) / (double)pace->usual_gaps;
    if (pace->usual_gaps > 1 && pace->mean_gap != pace->spacing)
        pace->spacing = roundest(pace->mean_gap);
}

static void add_gap(struct pace *pace, double gap)
{
    int64_t side = pace_is_faster(pace->spacing, gap) - pace_is_faster(gap, pace->spacing);
    if (side == 0 || gap > SECONDS_IN_DAY) {
        if (side == 0)
            refine(pace, gap);
        pace->odd_gaps = 0;
        return;
    }
    if (pace->odd_gaps * side <= 0)
        pace->odd_gaps = 0;
    if (!pace->odd_gaps || (gap < pace->nearest_odd_gap) == (side > 0))
        pace->nearest_odd_gap = gap;
    pace->odd_gaps += side;
    if (pace->odd_gaps * side >= gaps_to_change(pace, gap)) {
        pace->spacing = pace->nearest_odd_gap;
        pace->odd_gaps = pace->usual_gaps = 0;
    }
}

void pace_add(struct pace *pace, double time, double assumed)
{
    if (pace->readings++)
        add_gap(pace, round((time - pace->newest) * 1000) / 1000);
    else
        pace->spacing = assumed;
    pace->newest = time;
}
