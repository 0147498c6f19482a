/*
 * A reading's loss belongs to one alarm. When a fault dates itself back, or bridges a lull, over
 * readings that a fault of lower rank has counted, that one gives them up.
 */
#pragma once

#include "models/judge/watch.h"

/* Each episode's total, pending readings included. */
void overlap_totals(const struct watch *watch, struct episode_total totals[FAULT_COUNT]);

/* Call it once the sample at `time` has been followed, with the totals from before it. */
void overlap_settle(struct watch *watch, const struct episode_total before[FAULT_COUNT],
                    double time);

/* Call it on each change. An ended alarm's loss is final, so a bad sensor's claim stops short of
 * it. */
void overlap_spare_ended(struct watch *watch, const struct alarm *alarm, enum alarm_change change,
                         struct interval *claimed);
