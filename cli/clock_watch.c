#include "cli/clock_watch.h"

#include <string.h>

#include "base/log.h"
#include "models/model.h"
#include "models/solar/clock.h"

/* Shorter rows are thinned to about one in this many seconds, which is no round number of them. */
static const double KEPT_EVERY = 1009;

/* Two years of them at least, and a bound on memory. */
static const size_t MOST_KEPT = 65536;

static struct watched *find(struct clock_watch *watch, struct span asset, struct site site)
{
    for (struct watched *station = watch->station; station < watch->station + watch->count;
         station++)
        if (station->site.latitude == site.latitude && station->site.longitude == site.longitude &&
            span_is(asset, station->history.asset))
            return station;
    if (watch->count == WATCHED_STATIONS)
        return NULL;
    struct watched *station = &watch->station[watch->count++];
    memcpy(station->history.asset, asset.data, asset.length);
    station->site = site;
    return station;
}

void clock_watch_add(struct clock_watch *watch, const struct readings *readings, size_t row,
                     const struct verdict *verdict)
{
    double period = verdict->figure[FIGURE_PERIOD];
    if (isnan(period))
        return;
    struct site site = model_site_of(verdict->model, readings, row);
    bool has_asset = readings_has(readings, row, FIELD_ASSET);
    struct watched *station =
        find(watch, has_asset ? label_span(&readings->asset[row]) : span_of("the station"), site);
    if (!station || station->history.count == MOST_KEPT ||
        (station->credit += period > 0 ? period / KEPT_EVERY : 1) < 1)
        return;
    station->credit -= floor(station->credit);
    size_t added = history_add(&station->history);
    history_set(&station->history, added, FIELD_TIME, readings->value[FIELD_TIME][row]);
    history_set(&station->history, added, FIELD_PERIOD, period);
    history_set(&station->history, added, FIELD_GHI, readings->value[FIELD_GHI][row]);
}

void clock_watch_report(struct clock_watch *watch)
{
    for (const struct watched *station = watch->station; station < watch->station + watch->count;
         station++) {
        struct error doubt;
        if (!clock_agrees(&station->history, station->site, &doubt))
            log_line("%s: warning: %s", station->history.asset, doubt.message);
    }
    clock_watch_clear(watch);
}

void clock_watch_clear(struct clock_watch *watch)
{
    for (size_t i = 0; i < watch->count; i++)
        history_clear(&watch->station[i].history);
    *watch = (struct clock_watch){0};
}
