/* Plays the simulated farm to the daemon: its past at once, its last hours quickly, then live. */
#pragma once

#include "daemon/monitor/feeder.h"
#include "models/simulation/farm.h"

struct demo_feed {
    struct history run[FARM_ASSETS];
    size_t next_row[FARM_ASSETS];
    double played; /* the time up to which readings have been given */
    bool has_started;
};

/* The farm's history begins here, for a demo that starts at `now`. */
double demo_feed_first_time(double now);

struct feed_source demo_feed_start(struct demo_feed *feed, double now);
void demo_feed_clear(struct demo_feed *feed);
