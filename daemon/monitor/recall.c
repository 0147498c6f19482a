#include "daemon/monitor/recall.h"

#include "base/memory.h"

static const double SOLAR_PERIOD = 60;

static void add_stretch(void *sum, const struct stretch *stretch)
{
    struct totals totals = totals_of(stretch);
    totals_add(sum, &totals, 1);
}

static struct interval span_of_day(const struct zone *zone, int64_t day)
{
    return (struct interval){zone_day_end(zone, day - 1) + TIME_TICK, zone_day_end(zone, day)};
}

/* A part of a day has to come from the readings themselves. Returns false for a whole day. */
static bool visit_part(struct store *store, const struct zone *zone, int64_t asset, int64_t day,
                       struct interval span, day_visitor *visit, void *context)
{
    struct interval whole = span_of_day(zone, day);
    if (span.start < whole.start + TIME_TICK / 2 && span.end >= whole.end)
        return false;
    struct totals totals = {0};
    store_each_stretch(store, asset,
                       (struct interval){fmax(span.start, whole.start), fmin(span.end, whole.end)},
                       add_stretch, &totals);
    if (totals.of[TOTAL_READINGS] > 0)
        visit(context, day, &totals);
    return true;
}

void recall_days(struct store *store, const struct zone *zone, const struct stored_asset *asset,
                 struct interval span, day_visitor *visit, void *context)
{
    int64_t first = isinf(span.start) ? INT32_MIN : zone_day(zone, span.start);
    int64_t last = isinf(span.end) ? INT32_MAX : zone_day(zone, span.end);
    if (!isinf(span.start))
        first += visit_part(store, zone, asset->id, first, span, visit, context);
    if (first < last)
        store_each_day(store, asset, first, last - 1, visit, context);
    if (first <= last && !isinf(span.end) &&
        !visit_part(store, zone, asset->id, last, span, visit, context))
        store_each_day(store, asset, last, last, visit, context);
}

static void add_day(void *sum, int64_t day, const struct totals *totals)
{
    (void)day;
    totals_add(sum, totals, 1);
}

struct totals recall_totals(struct store *store, const struct zone *zone,
                            const struct stored_asset *asset, struct interval span)
{
    if (span.start <= asset->first && span.end >= asset->watch.pace.newest)
        return asset->totals;
    struct totals sum = {0};
    recall_days(store, zone, asset, span, add_day, &sum);
    return sum;
}

struct recollection {
    struct history *history;
    double wind_period, period; /* the latter is that of the window */
    struct pace pace;
    struct window window;
    struct readings readings, means;
};

static void close_window(struct recollection *recall)
{
    if (recall->window.readings &&
        recall->window.covered_seconds >= WINDOW_LEAST_COVERAGE * recall->period) {
        readings_clear(&recall->means);
        window_mean(&recall->window, recall->period, &recall->means);
        history_add_reading(recall->history, &recall->means, 0, 1);
    }
    window_empty(&recall->window);
}

static bool add_reading(void *context, const struct stored_reading *stored)
{
    struct recollection *recall = context;
    struct readings *readings = &recall->readings;
    readings_clear(readings);
    readings_set_values(readings, readings_add(readings), &stored->values);
    double time = stored->stretch.row_time, given = readings_value_or(readings, 0, FIELD_PERIOD, 0);
    double period = readings_sent(readings, 0, FIELD_GHI) ? SOLAR_PERIOD : recall->wind_period;
    pace_add(&recall->pace, time, given > 0 ? given : period);
    double step = given > 0 && !pace_overlaps(&recall->pace, given) ? given : recall->pace.spacing;
    if (window_is_past(&recall->window, time, step))
        close_window(recall);
    if (!pace_is_faster(step, period)) {
        recall->window = (struct window){0};
        history_add_reading(recall->history, readings, 0, 1);
        return true;
    }
    recall->period = recall->window.readings ? recall->period : period;
    window_add(&recall->window, recall->period, readings, 0, step);
    if (window_is_full(&recall->window, step))
        close_window(recall);
    return true;
}

static void add_events(struct store *store, struct interval span, struct history *history)
{
    struct logbook logbook = {0};
    store_get_logbook(store, history->asset, span, &logbook);
    struct interval *events = memory_array(logbook.count, sizeof *events);
    size_t count = 0;
    for (size_t i = 0; i < logbook.count; i++)
        if (logbook.entries[i].is_abnormal)
            events[count++] = logbook.entries[i].when;
    history_set_events(history, events, count);
    logbook_clear(&logbook);
}

void recall_history(struct store *store, const struct stored_asset *asset, struct interval span,
                    const struct model *model, uint32_t wanted, struct history *history)
{
    struct recollection *recall = memory_array(1, sizeof *recall);
    recall->history = history;
    recall->wind_period = model && model->period > 0 ? model->period : SCADA_PERIOD;
    text_format(history->asset, sizeof history->asset, "%s", asset->name);
    struct skim skim = {wanted | FIELD_BIT(FIELD_PERIOD) | FIELD_BIT(FIELD_GHI)};
    store_skim_readings(store, asset->id, span, skim, add_reading, recall);
    close_window(recall);
    add_events(store, span, history);
    free(recall);
}
