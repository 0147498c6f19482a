#include "daemon/monitor/ingest.h"

#include "daemon/monitor/alarms.h"
#include "models/judge/sequence.h"

/* Seconds past its period that a reading may be ahead of the clock. */
static const double CLOCK_ALLOWANCE = 300;

struct ingest {
    struct ledger *ledger;
    struct parcel *parcel;
    const struct readings *readings;
    struct asset *assets[BATCH_ROWS];
    bool has_stretch; /* the judge has counted the row that it is on, as: */
    struct stretch stretch;
};

static struct stretch no_stretch(double time)
{
    return (struct stretch){time, 0, NAN, NAN};
}

/* A turbine's row with no wind or no power adds nothing to its coverage. */
static struct stretch as_covered(struct stretch stretch, const struct readings *readings,
                                 size_t row)
{
    bool has_wind = readings_has(readings, row, FIELD_WIND_SPEED) || !isnan(stretch.shortfall_kwh);
    if (!readings_has(readings, row, FIELD_GHI) && (isnan(stretch.made_kwh) || !has_wind))
        stretch.seconds = 0;
    return stretch;
}

static void check_time(const struct ledger *ledger, const struct asset *asset,
                       struct readings *readings, size_t row, const struct model *model)
{
    static const struct watch unknown;
    double time = readings->value[FIELD_TIME][row];
    double period = sequence_step(asset ? &asset->stored.watch : &unknown, readings, row, model);
    if (time > ledger->now + period + CLOCK_ALLOWANCE)
        readings_reject(readings, row,
                        "time is %.0f s ahead of the clock, where at most the period and five "
                        "minutes is allowed, as it would make every later reading late; check the "
                        "time zone",
                        time - ledger->now);
    else if (asset && time < ledger_horizon(ledger, asset))
        readings_reject(readings, row,
                        "time is more than the retention of %g days before the asset's newest "
                        "reading",
                        (double)ledger->settings->retention / SECONDS_IN_DAY);
}

static struct watch *find(void *context, struct readings *readings, size_t row,
                          const struct model *model)
{
    struct ingest *ingest = context;
    bool has_asset = readings_has(readings, row, FIELD_ASSET);
    if (!has_asset || !readings_has(readings, row, FIELD_TIME)) {
        readings_reject(readings, row, "%s is missing, and a stored reading needs it",
                        has_asset ? "time" : "asset");
        return NULL;
    }
    struct span name = label_span(&readings->asset[row]);
    struct asset *asset = ledger_find(ingest->ledger, name);
    check_time(ingest->ledger, asset, readings, row, model);
    if (readings->power_in_percent && readings_sent(readings, row, FIELD_POWER) && !model)
        readings_reject(
            readings, row,
            "power is in percent, and there is no model to give the rating; send kW, or "
            "first train one with a rated power");
    struct error error;
    if (!asset && !ledger_has_room(ingest->ledger, &error))
        readings_reject(readings, row, "%s", error.message);
    if (readings->rejected[row])
        return NULL;
    ingest->assets[row] = asset = asset ? asset : ledger_add(ingest->ledger, name);
    return asset->stored.is_retired ? NULL : &asset->stored.watch;
}

static void hear(void *context, size_t row, const struct alarm *alarm, enum alarm_change change,
                 struct interval claimed)
{
    struct ingest *ingest = context;
    alarms_hear(ingest->ledger, ingest->assets[row], alarm, change, claimed);
}

/* A window of a fast feed is booked on its last reading, which may be stored already. */
static void count(void *context, size_t row, const struct stretch *stretch)
{
    struct ingest *ingest = context;
    struct asset *asset = ingest->assets[row];
    struct stored_reading last;
    struct stretch covered = as_covered(*stretch, ingest->readings, row);
    if (stretch->row_time == ingest->readings->value[FIELD_TIME][row]) {
        ingest->stretch = covered;
        ingest->has_stretch = true;
    } else if (store_find_reading(ingest->ledger->store, asset->stored.id, stretch->row_time,
                                  &last)) {
        ledger_rebook(ingest->ledger, asset, &last.stretch, &covered);
    }
}

/* An asset's first reading was booked for a usual period, which its second may show to be wrong. */
static void revise_first(struct ledger *ledger, struct asset *asset, double second_time)
{
    struct stored_reading first;
    double gap = second_time - asset->stored.first;
    if (!store_find_reading(ledger->store, asset->stored.id, asset->stored.first, &first) ||
        !pace_is_faster(gap, first.stretch.seconds))
        return;
    struct stretch revised = first.stretch;
    revised.made_kwh *= gap / revised.seconds;
    revised.shortfall_kwh *= gap / revised.seconds;
    revised.seconds = gap;
    if (asset->stored.watch.is_fast)
        revised = no_stretch(revised.row_time);
    ledger_rebook(ledger, asset, &first.stretch, &revised);
}

static void put(struct ingest *ingest, size_t row, struct verdict *verdict,
                const struct stretch *before, const struct stretch *after)
{
    const struct readings *readings = ingest->readings;
    struct asset *asset = ingest->assets[row];
    double time = after->row_time, period = readings_value_or(readings, row, FIELD_PERIOD, 0);
    const struct logbook *logbook =
        ledger_logbook(ingest->ledger, asset, (struct interval){time - period, time});
    verdict->event = logbook_code(logbook, readings, row);
    struct reading_values values;
    readings_get_values(readings, row, &values);
    store_put_reading(ingest->ledger->store, asset->stored.id, &values, verdict, after);
    ledger_book(ingest->ledger, asset, before, after);
}

static void put_newest(struct ingest *ingest, size_t row, struct verdict *verdict)
{
    const struct readings *readings = ingest->readings;
    const struct model *model = verdict->model;
    struct asset *asset = ingest->assets[row];
    double time = readings->value[FIELD_TIME][row];
    if (asset->stored.totals.of[TOTAL_READINGS] == 1)
        revise_first(ingest->ledger, asset, time);
    struct stretch stretch = ingest->has_stretch ? ingest->stretch : no_stretch(time);
    ingest->has_stretch = false;
    put(ingest, row, verdict, NULL, &stretch);
    alarms_break_silence(ingest->ledger, asset);
    if (readings_has(readings, row, FIELD_WIND_SPEED) && readings_has(readings, row, FIELD_POWER))
        asset->wants_model = !model || (model->training.automatic && model_is_provisional(model));
}

static struct stretch stretch_alone(const struct ingest *ingest, size_t row,
                                    const struct verdict *verdict, const struct stretch *before)
{
    const struct asset *asset = ingest->assets[row];
    const struct model *model = verdict->model;
    double time = ingest->readings->value[FIELD_TIME][row];
    double step = sequence_step(&asset->stored.watch, ingest->readings, row, model);
    if (sequence_is_fast(model, step)) {
        double end = window_end(time - step / 2, model->period) + step / 2;
        if (store_has_reading_in_order(ingest->ledger->store, asset->stored.id,
                                       (struct interval){end - model->period + TIME_TICK, end}))
            return before ? *before : no_stretch(time);
    }
    struct stretch stretch = sequence_stretch(ingest->readings, row, verdict, step);
    /* One reading cannot show these causes, nor show that they are wrong. */
    bool is_in_episode = before && cause_loses_energy(before->cause) &&
                         before->cause != CAUSE_STOP && before->cause != CAUSE_OUTLIER;
    if (is_in_episode && cause_rank(before->cause) > cause_rank(stretch.cause))
        stretch.cause = before->cause;
    return as_covered(stretch, ingest->readings, row);
}

/* A reading that was judged alone: a repeat, a correction, a late one, or a retired asset's. */
static void put_other(struct ingest *ingest, size_t row, struct verdict *verdict,
                      struct stored_reading *old)
{
    const struct readings *readings = ingest->readings;
    struct stored_asset *asset = &ingest->assets[row]->stored;
    double time = readings->value[FIELD_TIME][row];
    bool is_known = store_find_reading(ingest->ledger->store, asset->id, time, old);
    if (is_known && readings_repeat(readings, row, &old->values)) {
        *verdict = old->verdict;
        verdict->arrival = ARRIVAL_DUPLICATE;
        return;
    }
    if (time > asset->watch.pace.newest)
        pace_add(&asset->watch.pace, time, asset->watch.pace.spacing);
    else
        verdict->arrival = is_known ? ARRIVAL_CORRECTED : ARRIVAL_LATE;
    const struct stretch *before = is_known ? &old->stretch : NULL;
    struct stretch stretch = stretch_alone(ingest, row, verdict, before);
    put(ingest, row, verdict, before, &stretch);
}

static void finish(void *context, const struct readings *readings, size_t row,
                   struct verdict *verdict, bool is_in_order)
{
    struct ingest *ingest = context;
    struct stored_reading old; /* a duplicate's verdict points into it */
    struct verdict given = *verdict;
    if (is_in_order)
        put_newest(ingest, row, &given);
    else if (!readings->rejected[row])
        put_other(ingest, row, &given, &old);
    struct span json = parcel_answer(ingest->parcel, readings, row, &given);
    if (!readings->rejected[row] && given.arrival != ARRIVAL_DUPLICATE)
        news_add_verdict(&ingest->ledger->news,
                         (struct news_item){0, given.status == STATUS_ANOMALY,
                                            label_span(&readings->asset[row]), json},
                         readings->value[FIELD_TIME][row], given.arrival == ARRIVAL_CORRECTED);
}

bool ingest_parcel(struct ledger *ledger, const struct catalog *catalog, struct parcel *parcel)
{
    struct readings readings;
    struct verdict verdicts[BATCH_ROWS];
    struct ingest ingest = {ledger, parcel, &readings};
    const struct sequence_host host = {&ingest, true, find, hear, count, finish};
    while (parcel->taken < parcel->count && !ledger_is_full(ledger)) {
        parcel_take(parcel, &readings, MIN(BATCH_ROWS, ledger->settings->stream_backlog / 4));
        sequence_judge(&host, catalog, &readings, verdicts);
        ledger->work += readings.count;
    }
    return parcel->taken == parcel->count;
}
