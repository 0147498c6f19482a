#include "models/totals.h"

#include <math.h>

const enum cause loss_causes[LOSS_COUNT] = {CAUSE_STOP, CAUSE_CURTAILMENT, CAUSE_ICING,
                                            CAUSE_UNDERPERFORMANCE, CAUSE_OUTLIER};

struct totals totals_of(const struct stretch *stretch)
{
    bool is_judged = !isnan(stretch->shortfall_kwh) && stretch->cause != CAUSE_SENSOR_FAULT;
    double made = isnan(stretch->made_kwh) ? 0 : stretch->made_kwh;
    double shortfall = is_judged ? stretch->shortfall_kwh : 0;
    struct totals totals = {{
        [TOTAL_READINGS] = 1,
        [TOTAL_SECONDS] = stretch->seconds,
        [TOTAL_JUDGED_SECONDS] = is_judged ? stretch->seconds : 0,
        [TOTAL_STOPPED_SECONDS] = is_judged && stretch->cause == CAUSE_STOP ? stretch->seconds : 0,
        [TOTAL_MADE_KWH] = made,
        [TOTAL_EXPECTED_KWH] = made + shortfall,
    }};
    /* An episode's loss is a net sum, but a lone outlier above the curve wins nothing back. */
    for (int loss = 0; loss < LOSS_COUNT; loss++)
        if (stretch->cause == loss_causes[loss])
            totals.of[TOTAL_FIRST_LOSS + loss] =
                stretch->cause == CAUSE_OUTLIER ? fmax(shortfall, 0) : shortfall;
    return totals;
}

void totals_add(struct totals *totals, const struct totals *more, double sign)
{
    for (int total = 0; total < TOTAL_COUNT; total++)
        totals->of[total] += sign * more->of[total];
}

double totals_lost_kwh(const struct totals *totals)
{
    double sum = 0;
    for (int total = TOTAL_FIRST_LOSS; total < TOTAL_COUNT; total++)
        sum += totals->of[total];
    return sum;
}

static bool has_judged(const struct totals *totals)
{
    const double rounding_left_by_corrections = 1e-4;
    return totals->of[TOTAL_JUDGED_SECONDS] > rounding_left_by_corrections;
}

double totals_time_availability(const struct totals *totals)
{
    return has_judged(totals)
               ? 1 - totals->of[TOTAL_STOPPED_SECONDS] / totals->of[TOTAL_JUDGED_SECONDS]
               : NAN;
}

double totals_energy_availability(const struct totals *totals)
{
    double made = fmax(totals->of[TOTAL_MADE_KWH], 0), lost = totals_lost_kwh(totals);
    return !has_judged(totals) ? NAN : lost > 0 ? made / (made + lost) : 1;
}
