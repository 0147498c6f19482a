#include "models/wind/cut_out.h"

#include <math.h>

#include "models/numeric/statistics.h"

/*
 * m/s. No turbine is built to leave the grid in less wind, or to wait for less before it
 * restarts.
 */
static const double LEAST_CUT_OUT = 18, LEAST_RESTART = 13;

/* Past a cut-out nearly every row has no power; a few straddle the shutdown. */
static const double STORM_STOP_SHARE = 0.8;

struct gale_bin {
    double running, stopped, slowest_stop;
};

/* A standstill that reaches into moderate wind is an outage, and says nothing of storms. */
static void count_gales(const struct wind_rows *rows, double no_power, struct gale_bin *bins)
{
    for (size_t first = 0, end; first < rows->count; first = end) {
        bool is_stopped = rows->power[first] <= no_power;
        end = first + 1;
        while (is_stopped && end < rows->count && rows->power[end] <= no_power)
            end++;
        double slowest, fastest;
        statistics_range(rows->speed + first, end - first, &slowest, &fastest);
        for (size_t i = first; i < end && slowest >= LEAST_RESTART; i++) {
            double speed = rows->speed[i];
            if (speed < LEAST_CUT_OUT || survey_bin(speed) >= SURVEY_BINS)
                continue;
            struct gale_bin *bin = &bins[survey_bin(speed)];
            if (is_stopped)
                bin->slowest_stop = bin->stopped > 0 ? fmin(bin->slowest_stop, speed) : speed;
            *(is_stopped ? &bin->stopped : &bin->running) += 1;
        }
    }
}

/* The speed that best parts standing from running, if the turbine has run in a gale below it. */
double cut_out_find(const struct wind_rows *rows, double no_power)
{
    struct gale_bin bins[SURVEY_BINS] = {0};
    count_gales(rows, no_power, bins);
    double cut_out = NAN, stopped = 0, running = 0, best_lead = 0;
    bool ran_below = false;
    for (size_t i = SURVEY_BINS; i-- > 0;) {
        stopped += bins[i].stopped;
        running += bins[i].running;
        if (bins[i].stopped > 0 && stopped - running > best_lead &&
            stopped >= (double)rows->in_hour && stopped >= STORM_STOP_SHARE * (stopped + running)) {
            best_lead = stopped - running;
            cut_out = bins[i].slowest_stop;
            ran_below = false;
        } else {
            ran_below |= bins[i].running > 0;
        }
    }
    return ran_below ? cut_out : NAN;
}
