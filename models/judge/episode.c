#include "models/judge/episode.h"

static const struct interval NOTHING = {INFINITY, -INFINITY};

struct alarm episode_alarm(const struct episode *episode, enum cause cause)
{
    return (struct alarm){
        .cause = cause,
        .sensor = (enum field)episode->sensor,
        .start = episode->start,
        .last = episode->last,
        .raised = episode->raised,
        .is_open = episode->is_open,
        .readings = episode->readings,
        .lost_kwh = cause_loses_energy(cause) ? fmax(episode->lost_kwh, 0) : 0,
    };
}

bool episode_claims(const struct alarm *alarm)
{
    return alarm->cause == CAUSE_SENSOR_FAULT
               ? alarm->sensor == FIELD_WIND_SPEED || alarm->sensor == FIELD_POWER
               : cause_rank(alarm->cause) > 0;
}

static void announce(const struct episode *episode, enum cause cause, const struct sample *sample,
                     enum alarm_change change, double from)
{
    struct alarm alarm = episode_alarm(episode, cause);
    struct interval earlier = {from, sample->stretch.row_time - TIME_TICK};
    sample->listener.hear(sample->listener.context, &alarm, change,
                          episode_claims(&alarm) ? earlier : NOTHING);
}

void episode_extend(struct episode *episode, enum cause cause, const struct sample *sample,
                    bool is_faulty)
{
    const struct stretch *stretch = &sample->stretch;
    if (!episode->signs && !is_faulty)
        return;
    episode->pending_readings++;
    episode->pending_kwh += isnan(stretch->shortfall_kwh) ? 0 : stretch->shortfall_kwh;
    if (!is_faulty)
        return;
    if (!episode->signs++) {
        episode->start = sample->time;
        episode->first_row = stretch->row_time;
    }
    double after_last = episode->last_row + TIME_TICK;
    bool bridges = episode->is_open && episode->pending_readings > 1;
    episode->last = sample->time;
    episode->last_row = stretch->row_time;
    episode->sign_seconds += stretch->seconds;
    episode->readings += episode->pending_readings;
    episode->lost_kwh += episode->pending_kwh;
    episode->pending_readings = 0;
    episode->pending_kwh = episode->sound_seconds = 0;
    if (bridges)
        announce(episode, cause, sample, ALARM_BRIDGED, after_last);
}

void episode_note(struct episode *episode, enum cause cause, const struct sample *sample,
                  enum finding finding)
{
    if (finding == FINDING_ELSEWHERE || (!episode->signs && finding != FINDING_FAULTY))
        return;
    if (finding == FINDING_SOUND && !episode->is_open) {
        *episode = (struct episode){0};
        return;
    }
    /* Once it has been seen to work, a lull no longer keeps the alarm open. */
    if (finding == FINDING_SOUND || (finding == FINDING_UNCLEAR && episode->sound_seconds > 0))
        episode->sound_seconds += sample->stretch.seconds;
    episode_extend(episode, cause, sample, finding == FINDING_FAULTY);
}

bool episode_raise(struct episode *episode, enum cause cause, const struct sample *sample)
{
    if (episode->is_open)
        return false;
    episode->is_open = true;
    episode->raised = sample->now;
    announce(episode, cause, sample, ALARM_RAISED, episode->first_row);
    return true;
}

void episode_end(struct episode *episode, enum cause cause, const struct alarm_listener *listener)
{
    struct alarm alarm = episode_alarm(episode, cause);
    *episode = (struct episode){0};
    if (!alarm.is_open)
        return;
    alarm.is_open = false;
    listener->hear(listener->context, &alarm, ALARM_ENDED, NOTHING);
}
