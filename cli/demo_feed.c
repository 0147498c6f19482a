#include "cli/demo_feed.h"

#include <time.h>

#include "proto/reading_write.h"

enum {
    DAYS_BEFORE = 28,
    DAYS_AFTER = 180,
    SECONDS_BEHIND = 6 * 3600, /* at the start; each tick then plays ten minutes */
    TICK_SECONDS = 2,
    LIVE_PERIOD = 4, /* seconds, once it has caught up with the clock */
};

double demo_feed_first_time(double now)
{
    return now - SECONDS_BEHIND - (DAYS_BEFORE + 1.0) * SECONDS_IN_DAY;
}

/* As a logger would give them. */
static void write_row(const struct history *history, size_t row, double time, double period,
                      struct buffer *lines)
{
    struct readings readings;
    struct history one = history_slice(history, row, row + 1);
    history_fill_batch(&one, 0, &readings);
    for (enum field field = FIELD_WIND_SPEED; field < FIELD_LATITUDE; field++)
        if (readings_has(&readings, 0, field))
            readings.value[field][0] = round(100 * readings.value[field][0]) / 100;
    readings.value[FIELD_TIME][0] = time;
    readings.value[FIELD_PERIOD][0] = period;
    /* Within its ten minutes, a live turbine's wind and power swing about their means. */
    if (period < FARM_PERIOD) {
        double swing = sin(2 * M_PI * 5 * fmod(time, FARM_PERIOD) / FARM_PERIOD + (double)row);
        for (enum field field = FIELD_WIND_SPEED; field <= FIELD_POWER; field++)
            readings.value[field][0] = round(readings.value[field][0] * (100 + swing / 4)) / 100;
    }
    reading_write(lines, &readings, 0);
}

/* A turbine's row that is under way at `until` is sent in parts, as a live feed's. */
static void play_asset(struct demo_feed *feed, size_t asset, double until, struct buffer *lines)
{
    const struct history *history = &feed->run[asset];
    const double *times = history->column[FIELD_TIME], period = history->column[FIELD_PERIOD][0];
    for (size_t *row = &feed->next_row[asset]; *row < history->count; ++*row) {
        bool is_over = times[*row] <= until;
        bool is_whole = asset >= FARM_TURBINES || (is_over && times[*row] - period >= feed->played);
        if (is_whole && is_over)
            write_row(history, *row, times[*row], period, lines);
        double start = fmax(feed->played, times[*row] - period);
        for (size_t part = 1;
             !is_whole && start + (double)(part * LIVE_PERIOD) <= fmin(until, times[*row]); part++)
            write_row(history, *row, start + (double)(part * LIVE_PERIOD), LIVE_PERIOD, lines);
        if (!is_over)
            break;
    }
}

static void take(void *context, struct buffer *lines)
{
    struct demo_feed *feed = context;
    double now = floor((double)time(NULL) / LIVE_PERIOD) * LIVE_PERIOD;
    double until = feed->has_started ? fmin(now, feed->played + FARM_PERIOD) : feed->played;
    if (!feed->has_started)
        feed->played = -INFINITY;
    feed->has_started = true;
    for (size_t asset = 0; until > feed->played && asset < FARM_ASSETS; asset++)
        play_asset(feed, asset, until, lines);
    feed->played = fmax(feed->played, until);
}

struct feed_source demo_feed_start(struct demo_feed *feed, double now)
{
    *feed = (struct demo_feed){.played = floor((now - SECONDS_BEHIND) / FARM_PERIOD) * FARM_PERIOD};
    farm_make_run(feed->run, feed->played, DAYS_BEFORE, DAYS_AFTER);
    return (struct feed_source){feed, (uint64_t)1000 * TICK_SECONDS, take};
}

void demo_feed_clear(struct demo_feed *feed)
{
    for (size_t asset = 0; asset < FARM_ASSETS; asset++)
        history_clear(&feed->run[asset]);
}
