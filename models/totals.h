/* What an asset's readings add up to over some time. */
#pragma once

#include "models/alarm.h"

enum total {
    TOTAL_READINGS,
    TOTAL_SECONDS, /* that the readings cover */
    TOTAL_JUDGED_SECONDS,
    TOTAL_STOPPED_SECONDS,
    TOTAL_MADE_KWH,
    TOTAL_EXPECTED_KWH, /* what was made stands in where nothing can be expected */
    TOTAL_FIRST_LOSS,   /* and one for each of `loss_causes`, in kWh */
    LOSS_COUNT = 5,
    TOTAL_COUNT = TOTAL_FIRST_LOSS + LOSS_COUNT
};

extern const enum cause loss_causes[LOSS_COUNT];

struct totals {
    double of[TOTAL_COUNT];
};

/* One reading, which stands for that stretch. */
struct totals totals_of(const struct stretch *stretch);

/* `sign` is 1 or -1. */
void totals_add(struct totals *totals, const struct totals *more, double sign);

double totals_lost_kwh(const struct totals *totals);

/* Shares from 0 to 1, or NaN if nothing was judged. */
double totals_time_availability(const struct totals *totals);
double totals_energy_availability(const struct totals *totals);
