/* The judges of a sequence. Each follows its faults, and may change the sample's verdict. */
#pragma once

#include "models/judge/watch.h"

/* Seconds. Most faults are raised, and ended, by this much evidence. */
static const double HALF_HOUR = 1800, HOUR = 3600;

/* How far the sensors can be trusted to judge the plant by. */
enum trust {
    TRUST_FULL,
    TRUST_DOUBTFUL, /* a sensor may have frozen */
    TRUST_NONE,
};

enum trust follow_sensors(struct watch *watch, struct sample *sample);

/* Sets the cause of the sample's stretch too. */
void follow_turbine(struct watch *watch, struct sample *sample, enum trust trust);

void follow_tracker(struct watch *watch, struct sample *sample);

/* Notes a finding, and ends the fault once it has been sound for that long. */
static inline struct episode *fault_note(struct watch *watch, enum fault fault,
                                         const struct sample *sample, enum finding finding,
                                         double seconds_to_end)
{
    struct episode *episode = &watch->episode[fault];
    episode_note(episode, fault_causes[fault], sample, finding);
    if (episode->sound_seconds >= seconds_to_end)
        episode_end(episode, fault_causes[fault], &sample->listener);
    return episode;
}
