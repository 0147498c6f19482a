#include "models/judge/pace.h"

#include <math.h>

#include "models/field.h"

/* Lost readings make long gaps often, but only a new pace makes short ones. */
enum {
    SHORT_GAPS_TO_CHANGE = 3,
    LONG_GAPS_TO_CHANGE = 6,
    LONG_GAPS_TO_LEARN = 2,
};

static const double HOUR = 3600;

static int64_t gaps_to_change(const struct pace *pace, double gap)
{
    if (pace->is_confirmed)
        return gap < pace->spacing ? SHORT_GAPS_TO_CHANGE : LONG_GAPS_TO_CHANGE;
    return gap < pace->spacing || (pace->spacing == 0 && gap <= HOUR) ? 1 : LONG_GAPS_TO_LEARN;
}

static void add_gap(struct pace *pace, double gap)
{
    int64_t side = pace_is_faster(pace->spacing, gap) - pace_is_faster(gap, pace->spacing);
    if (side == 0 || gap > SECONDS_IN_DAY) {
        pace->is_confirmed |= side == 0;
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
        pace->odd_gaps = 0;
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
