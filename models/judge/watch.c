#include "models/judge/watch.h"

#include "base/word.h"

const enum cause fault_causes[FAULT_COUNT] = {
    [FAULT_IMPOSSIBLE] = CAUSE_SENSOR_FAULT,    [FAULT_FROZEN_INPUT] = CAUSE_SENSOR_FAULT,
    [FAULT_FROZEN_OUTPUT] = CAUSE_SENSOR_FAULT, [FAULT_STOP] = CAUSE_STOP,
    [FAULT_CURTAILMENT] = CAUSE_CURTAILMENT,    [FAULT_ICING] = CAUSE_ICING,
    [FAULT_SHORTFALL] = CAUSE_UNDERPERFORMANCE, [FAULT_EXCESS] = CAUSE_OVERPERFORMANCE,
    [FAULT_TRACKER] = CAUSE_TRACKER_FAULT,
};

/* Each group of eight words is a byte that marks those which are not zero, and then those. */
size_t watch_save(const struct watch *watch, unsigned char out[WATCH_MOST_BYTES])
{
    size_t length = 0, marks = 0;
    for (size_t i = 0; i < WATCH_WORDS; i++) {
        uint64_t word;
        memcpy(&word, (const char *)watch + i * sizeof word, sizeof word);
        if (i % 8 == 0)
            out[marks = length++] = 0;
        if (!word)
            continue;
        out[marks] |= (unsigned char)(1U << i % 8);
        word_store((char *)out + length, word);
        length += sizeof word;
    }
    return length;
}

bool watch_load(struct watch *watch, const unsigned char *bytes, size_t length)
{
    *watch = (struct watch){0};
    size_t at = 0;
    unsigned marks = 0;
    for (size_t i = 0; i < WATCH_WORDS; i++) {
        if (i % 8 == 0)
            marks = at < length ? bytes[at++] : 0;
        if (!(marks >> i % 8 & 1))
            continue;
        if (length - at < sizeof(uint64_t))
            return false;
        uint64_t word = word_load((const char *)bytes + at);
        memcpy((char *)watch + i * sizeof word, &word, sizeof word);
        at += sizeof word;
    }
    bool sound = at == length && (uint64_t)watch->closed.cause < CAUSE_COUNT &&
                 (uint64_t)watch->closed.sensor < FIELD_COUNT;
    for (enum fault fault = 0; fault < FAULT_COUNT; fault++)
        sound &= (uint64_t)watch->episode[fault].sensor < FIELD_COUNT;
    return sound;
}

size_t watch_open_alarms(const struct watch *watch, struct alarm alarms[FAULT_COUNT])
{
    size_t count = 0;
    for (enum fault fault = 0; fault < FAULT_COUNT; fault++)
        if (watch->episode[fault].is_open)
            alarms[count++] = episode_alarm(&watch->episode[fault], fault_causes[fault]);
    return count;
}

void watch_restart(struct watch *watch)
{
    for (enum fault fault = 0; fault < FAULT_COUNT; fault++)
        if (!watch->episode[fault].is_open)
            watch->episode[fault] = (struct episode){0};
    watch->drift[0] = watch->drift[1] = watch->recent_share = 0;
}

void watch_end_alarms(struct watch *watch, const struct alarm_listener *listener)
{
    for (enum fault fault = 0; fault < FAULT_COUNT; fault++)
        episode_end(&watch->episode[fault], fault_causes[fault], listener);
    watch_restart(watch);
}
