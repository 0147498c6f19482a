/* A made-up farm for the demo: turbines and a station under one sky, with faults on a timetable. */
#pragma once

#include "models/solar/sun.h"
#include "models/training/history.h"

enum {
    FARM_TURBINES = 6,
    FARM_ASSETS,       /* the last is the station */
    FARM_PERIOD = 600, /* of the turbines' rows; the station's are hourly */
};

extern const struct site farm_site;

/* Fills an empty history with the months before `end`, to train that asset's model on. */
void farm_make_past(struct history *history, size_t asset, double end);

/*
 * Fills the empty histories with the days around `now`, which is a whole number of periods. Every
 * week has each fault, and one is under way at `now`. A stop begins within the hour after it.
 */
void farm_make_run(struct history histories[FARM_ASSETS], double now, size_t days_before,
                   size_t days_after);
