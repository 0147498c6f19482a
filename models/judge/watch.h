/*
 * All that the judge remembers of one asset. It runs on the readings' times, never the clock's.
 *
 * It is stored as its 64-bit words in order, so every member is one of those, and a new one goes at
 * the end: a shorter state then reads back with it zeroed.
 */
#pragma once

#include "models/judge/episode.h"
#include "models/judge/pace.h"
#include "models/judge/window.h"
#include "models/solar/quality.h"
#include "models/solar/sky.h"

/* Of a turbine's faults from the stop on, an earlier one outranks a later. */
enum fault {
    FAULT_IMPOSSIBLE,
    FAULT_FROZEN_INPUT,  /* the wind speed, or global irradiance */
    FAULT_FROZEN_OUTPUT, /* the power, or diffuse irradiance */
    FAULT_STOP,
    FAULT_CURTAILMENT,
    FAULT_ICING,
    FAULT_SHORTFALL,
    FAULT_EXCESS,
    FAULT_TRACKER,
    FAULT_COUNT
};

extern const enum cause fault_causes[FAULT_COUNT];

/* A value that has not moved. */
struct stillness {
    double level, last;
    int64_t repeats, exact_repeats;
    int64_t contradictions; /* samples in which the other sensor showed that it should have */
    double other;           /* that sensor's last value */
};

/* A level that the power keeps to. */
struct plateau {
    double level;
    double least_power, most_power, least_expected, most_expected, least_speed, most_speed;
    double last_expected;
    int64_t readings;
    int64_t goes_on_shortfall; /* it loses the share that was being lost before it */
};

/* The share of its expected power that a turbine is short by in this season. */
struct drift_baseline {
    double share, hours;
};

struct episode_total {
    int64_t readings;
    double kwh;
};

/* The readings that a fault would take from those after it, were it raised or to show again. */
struct episode_claim {
    double from;                               /* 0 for none */
    struct episode_total before[FAULT_EXCESS]; /* their totals until then */
};

/* What a closed window came to, for the readings until the next. */
struct window_verdict {
    int64_t is_known, cause, sensor;
    double end, lost_kw;
};

/* Zeroed, it knows nothing. */
struct watch {
    struct pace pace;
    uint64_t model_mark; /* of the version that the statistics belong to */
    int64_t is_fast;
    double last_sample;
    struct episode episode[FAULT_COUNT];
    struct stillness still_input, still_output;
    struct plateau plateau;
    double drift[2]; /* the shortfall's sum, and the excess's */
    double last_speed, last_power, fastest_in_stop;
    int64_t has_tripped;
    double seconds_since_storm;
    struct window window;
    struct window_verdict closed;
    struct sky_memory sky;
    struct tracker_spell tracker;
    struct episode_claim claim[FAULT_SHORTFALL];
    double ended_loss; /* the last reading of an alarm that lost energy, and has ended */
    struct drift_baseline baseline;
    double recent_share;    /* of expected power, lost in about the last hour */
    double fastest_running; /* m/s */
    int64_t coarse_speeds;  /* changes of the wind speed in a row that were to a round number */
};

enum {
    WATCH_WORDS = sizeof(struct watch) / sizeof(uint64_t),
    WATCH_MOST_BYTES = WATCH_WORDS * 8 + (WATCH_WORDS + 7) / 8,
};

/* The same bytes on any processor. Returns how many; words that are zero take one bit. */
size_t watch_save(const struct watch *watch, unsigned char out[WATCH_MOST_BYTES]);
bool watch_load(struct watch *watch, const unsigned char *bytes, size_t length);

/* Returns how many alarms are open. */
size_t watch_open_alarms(const struct watch *watch, struct alarm alarms[FAULT_COUNT]);

/* Forgets the running statistics, and keeps the open alarms. */
void watch_restart(struct watch *watch);

/* Ends the open alarms too. */
void watch_end_alarms(struct watch *watch, const struct alarm_listener *listener);
