#include "models/judge/overlap.h"

#include <string.h>

#include "models/wind/drift.h"

void overlap_totals(const struct watch *watch, struct episode_total totals[FAULT_COUNT])
{
    for (enum fault fault = 0; fault < FAULT_COUNT; fault++) {
        const struct episode *episode = &watch->episode[fault];
        totals[fault] = (struct episode_total){episode->readings + episode->pending_readings,
                                               episode->lost_kwh + episode->pending_kwh};
    }
}

/* Takes an episode back to what it had before `from`. */
static void give_up(struct watch *watch, enum fault fault, double from, struct episode_total kept)
{
    struct episode *episode = &watch->episode[fault];
    if (episode->start >= from)
        kept = (struct episode_total){0};
    if (episode->last >= from) {
        episode->readings = kept.readings;
        episode->lost_kwh = kept.kwh;
    }
    episode->pending_readings = kept.readings - episode->readings;
    episode->pending_kwh = kept.kwh - episode->lost_kwh;
    for (enum fault other = 0; other < fault; other++)
        if (watch->claim[other].from > from)
            watch->claim[other].before[fault] = kept;
    if (episode->is_open || kept.readings)
        return;
    *episode = (struct episode){0};
    if (fault == FAULT_SHORTFALL)
        watch->drift[DRIFT_SHORTFALL] = 0;
}

/* A stop outranks a bad sensor, and an excess has no loss to give. */
static void take(struct watch *watch, enum fault taker)
{
    const struct episode_claim *claim = &watch->claim[taker];
    struct alarm alarm = episode_alarm(&watch->episode[taker], fault_causes[taker]);
    for (enum fault fault = FAULT_CURTAILMENT; fault <= FAULT_SHORTFALL; fault++)
        if (fault > taker && watch->episode[fault].signs && episode_claims(&alarm))
            give_up(watch, fault, claim->from, claim->before[fault]);
}

void overlap_settle(struct watch *watch, const struct episode_total before[FAULT_COUNT],
                    double time)
{
    for (enum fault fault = 0; fault < FAULT_SHORTFALL; fault++) {
        const struct episode *episode = &watch->episode[fault];
        struct episode_claim *claim = &watch->claim[fault];
        if (!episode->signs && claim->from == 0)
            continue;
        if (claim->from == 0 || episode->start == time) {
            claim->from = time;
            memcpy(claim->before, before, sizeof claim->before);
        }
        bool is_settled = episode->is_open && episode->last == time;
        if (is_settled)
            take(watch, fault);
        if (is_settled || !episode->signs)
            *claim = (struct episode_claim){0};
    }
}

void overlap_spare_ended(struct watch *watch, const struct alarm *alarm, enum alarm_change change,
                         struct interval *claimed)
{
    if (change == ALARM_ENDED && cause_loses_energy(alarm->cause))
        watch->ended_loss = fmax(watch->ended_loss, alarm->last);
    if (alarm->cause == CAUSE_SENSOR_FAULT)
        claimed->start = fmax(claimed->start, watch->ended_loss + TIME_TICK);
}
