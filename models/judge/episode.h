/* A fault from its first sign, through being raised as an alarm, to its end. */
#pragma once

#include "models/alarm.h"
#include "models/training/history.h"

/* Zeroed, there is no sign of it. */
struct episode {
    int64_t is_open, sensor;
    double start, last, raised;
    double first_row, last_row; /* the times of the readings behind `start` and `last` */
    int64_t readings;           /* from `start` to `last` */
    double lost_kwh;
    int64_t signs;
    double sign_seconds;
    /* Since `last`. They join the episode if the fault shows again. */
    int64_t pending_readings;
    double pending_kwh, sound_seconds;
};

/* What one period shows of one fault. */
enum finding {
    FINDING_ELSEWHERE, /* nothing: it belongs to another fault, or could not be judged */
    FINDING_UNCLEAR,   /* the fault could not show, as in a lull or at night */
    FINDING_SOUND,
    FINDING_FAULTY,
};

enum alarm_change {
    ALARM_RAISED,
    ALARM_BRIDGED, /* it showed again, and took in the readings between */
    ALARM_ENDED,
};

/* Hears of changes. `claimed` spans the earlier readings whose loss is now the alarm's. */
struct alarm_listener {
    void (*hear)(void *context, const struct alarm *alarm, enum alarm_change change,
                 struct interval claimed);
    void *context;
};

/* One period as the sequence judges see it: a reading, or the means of a window. */
struct sample {
    const struct readings *readings;
    size_t row;
    struct verdict *verdict; /* as judged alone, for them to change */
    double time;
    double now; /* of the reading that is being judged */
    struct stretch stretch;
    struct alarm_listener listener;
};

static inline double sample_value(const struct sample *sample, enum field field)
{
    return readings_value(sample->readings, sample->row, field);
}

/* Adds a sample. A fault that has not been raised is forgotten at the first sound one. */
void episode_note(struct episode *episode, enum cause cause, const struct sample *sample,
                  enum finding finding);

/* The same for a statistic with its own memory, which one sound sample does not clear. */
void episode_extend(struct episode *episode, enum cause cause, const struct sample *sample,
                    bool is_faulty);

/* Whether it has shown in that many samples, for that long. */
static inline bool episode_has_lasted(const struct episode *episode, int64_t signs, double seconds)
{
    return episode->signs >= signs && episode->sign_seconds >= seconds;
}

/* Does nothing if it is open already. Returns whether it raised it. */
bool episode_raise(struct episode *episode, enum cause cause, const struct sample *sample);

/* Ends it at its last faulty reading, or just forgets it if it was not raised. */
void episode_end(struct episode *episode, enum cause cause, const struct alarm_listener *listener);

struct alarm episode_alarm(const struct episode *episode, enum cause cause);

/* Whether the readings that it covers are put down to it. A bad side sensor says nothing of them.
 */
bool episode_claims(const struct alarm *alarm);
