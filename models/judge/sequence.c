#include "models/judge/sequence.h"

#include "base/memory.h"
#include "models/judge/faults.h"
#include "models/judge/judge.h"
#include "models/judge/overlap.h"

/* Seconds. After such a gap, signs of a fault that were not yet an alarm are forgotten. */
static const double LONG_GAP = 3600, LONG_GAP_FOR_DRIFT = 3 * SECONDS_IN_DAY;

/* With no model to say what is possible, this still keeps out a logger's -9999. */
static const double MOST_DRAWN_KW = 900;

struct batch {
    const struct sequence_host *host;
    struct readings *readings;
    struct verdict *verdicts;
    struct watch *watches[BATCH_ROWS]; /* NULL for a row that is judged alone */
    double steps[BATCH_ROWS];
    bool is_first[BATCH_ROWS]; /* of its asset, and so of unknown spacing */
    size_t row;                /* being followed */
};

static double usual_period(const struct readings *readings, size_t row, const struct model *model)
{
    return model ? model->period : readings_sent(readings, row, FIELD_GHI) ? 0 : SCADA_PERIOD;
}

/* A short table's commonest gap may be a hole in the data, so a shorter known spacing wins. */
static double period_of(const struct watch *watch, const struct readings *readings, size_t row,
                        const struct model *model)
{
    const struct pace *pace = &watch->pace;
    double given = readings_value(readings, row, FIELD_PERIOD);
    if (isnan(given))
        return pace->readings ? pace->spacing : usual_period(readings, row, model);
    bool is_hole = readings->period_is_spacing[row] && pace->is_confirmed &&
                   pace_is_faster(pace->spacing, given);
    return is_hole ? pace->spacing : given;
}

double sequence_step(const struct watch *watch, const struct readings *readings, size_t row,
                     const struct model *model)
{
    double period = period_of(watch, readings, row, model);
    return period > 0 ? period : watch->pace.spacing;
}

bool sequence_is_fast(const struct model *model, double step)
{
    return model && model->period <= SKY_LONGEST_HOURLY && pace_is_faster(step, model->period);
}

struct stretch sequence_stretch(const struct readings *readings, size_t row,
                                const struct verdict *verdict, double seconds)
{
    double power = readings_value(readings, row, FIELD_POWER), hours = seconds / HOUR;
    bool is_wind = verdict->model && verdict->model->kind == KIND_WIND;
    bool is_faulty = verdict->cause == CAUSE_SENSOR_FAULT;
    if ((is_faulty && verdict->sensor == FIELD_POWER) || (!is_wind && power < -MOST_DRAWN_KW))
        power = NAN;
    bool is_judged = is_wind && verdict->status != STATUS_UNJUDGED;
    return (struct stretch){
        .row_time = readings->value[FIELD_TIME][row],
        .seconds = seconds,
        .made_kwh = power * hours,
        .shortfall_kwh = is_judged ? (verdict->figure[FIGURE_EXPECTED] - power) * hours : NAN,
        .cause = is_judged && !is_faulty ? verdict->cause : CAUSE_NONE,
    };
}

static void relay(void *context, const struct alarm *alarm, enum alarm_change change,
                  struct interval claimed)
{
    const struct batch *batch = context;
    overlap_spare_ended(batch->watches[batch->row], alarm, change, &claimed);
    batch->host->hear(batch->host->context, batch->row, alarm, change, claimed);
}

static void count(const struct batch *batch, const struct stretch *stretch)
{
    if (batch->host->count)
        batch->host->count(batch->host->context, batch->row, stretch);
}

static void forget_signs(struct watch *watch, double gap)
{
    if (gap > LONG_GAP_FOR_DRIFT)
        watch_restart(watch);
    for (enum fault fault = 0; fault < FAULT_SHORTFALL; fault++)
        if (!watch->episode[fault].is_open)
            watch->episode[fault] = (struct episode){0};
    watch->still_input.repeats = watch->still_input.exact_repeats = 0;
    watch->still_output.repeats = watch->still_output.exact_repeats = 0;
    watch->last_speed = watch->last_power = 0;
}

static void follow_sample(struct batch *batch, struct sample *sample)
{
    struct watch *watch = batch->watches[batch->row];
    struct verdict *verdict = sample->verdict;
    sample->time = sample_value(sample, FIELD_TIME);
    sample->now = batch->readings->value[FIELD_TIME][batch->row];
    sample->listener = (struct alarm_listener){relay, batch};
    double gap = sample->time - sample->stretch.seconds - watch->last_sample;
    if (gap > LONG_GAP)
        forget_signs(watch, gap);
    watch->last_sample = sample->time;

    struct episode_total before[FAULT_COUNT];
    overlap_totals(watch, before);
    enum trust trust = follow_sensors(watch, sample);
    if (verdict->model->kind == KIND_WIND) {
        follow_turbine(watch, sample, trust);
        overlap_settle(watch, before, sample->time);
        bool has_loss = verdict->status == STATUS_ANOMALY && verdict->cause != CAUSE_SENSOR_FAULT;
        verdict->figure[FIGURE_LOST_KWH] = has_loss ? fmax(sample->stretch.shortfall_kwh, 0) : NAN;
    } else if (trust == TRUST_FULL) {
        follow_tracker(watch, sample);
    }
    count(batch, &sample->stretch);
}

static void close_window(struct batch *batch, const struct model *model)
{
    struct watch *watch = batch->watches[batch->row];
    struct window window = watch->window;
    struct readings means;
    readings_clear(&means);
    window_mean(&window, model->period, &means);
    window_empty(&watch->window);
    watch->closed = (struct window_verdict){0};
    struct verdict verdict = verdict_unjudged(NULL);
    if (window.covered_seconds < WINDOW_LEAST_COVERAGE * model->period) {
        struct stretch part = sequence_stretch(&means, 0, &verdict, window.covered_seconds);
        part.row_time = window.last_time;
        count(batch, &part);
        return;
    }
    verdict.model = model;
    judge_rows(&means, 0, 1, NULL, &verdict);
    struct sample sample = {&means, 0, &verdict,
                            .stretch = sequence_stretch(&means, 0, &verdict, model->period)};
    sample.stretch.row_time = window.last_time;
    follow_sample(batch, &sample);
    double lost_kw = verdict.figure[FIGURE_LOST_KWH] * HOUR / model->period;
    if (verdict.status == STATUS_NORMAL || verdict.status == STATUS_ANOMALY)
        watch->closed =
            (struct window_verdict){true, verdict.cause, verdict.sensor, window.end, lost_kw};
}

/* What a reading shows of itself stands, but how it compares with the model is the window's. */
static void take_window_verdict(const struct watch *watch, struct verdict *verdict, double time,
                                double step)
{
    const struct window_verdict *closed = &watch->closed;
    bool is_own = verdict->cause == CAUSE_SENSOR_FAULT || verdict->cause == CAUSE_TRACKER_FAULT;
    if (is_own || (verdict->status != STATUS_NORMAL && verdict->status != STATUS_ANOMALY))
        return;
    if (closed->is_known && time - closed->end <= verdict->model->period) {
        verdict_say(verdict, closed->cause ? STATUS_ANOMALY : STATUS_NORMAL,
                    (enum cause)closed->cause);
        verdict->sensor = (enum field)closed->sensor;
        verdict->figure[FIGURE_LOST_KWH] = closed->lost_kw * step / HOUR;
    } else if (verdict->cause == CAUSE_OUTLIER) {
        verdict_say(verdict, STATUS_NORMAL, CAUSE_NONE);
        verdict->figure[FIGURE_LOST_KWH] = NAN;
    }
}

static void follow(struct batch *batch)
{
    size_t row = batch->row;
    struct watch *watch = batch->watches[row];
    struct verdict *verdict = &batch->verdicts[row];
    const struct model *model = verdict->model;
    double time = batch->readings->value[FIELD_TIME][row], step = batch->steps[row];
    struct sample sample = {batch->readings, row, verdict,
                            .stretch = sequence_stretch(batch->readings, row, verdict, step)};
    bool is_fast = sequence_is_fast(model, step);
    if (is_fast && !watch->is_fast)
        watch_restart(watch);
    if (model && (watch->is_fast || is_fast) && window_is_past(&watch->window, time, step))
        close_window(batch, model);
    if (!is_fast && watch->window.readings)
        watch->window = (struct window){0};
    watch->is_fast = is_fast;
    /* The first reading may yet turn out to be of a fast feed. */
    if (is_fast || (batch->is_first[row] && sequence_is_fast(model, 0)))
        window_add(&watch->window, model->period, batch->readings, row, is_fast ? step : 0);
    if (is_fast && window_is_full(&watch->window, step))
        close_window(batch, model);
    if (is_fast)
        take_window_verdict(watch, verdict, time, step);
    else if (model)
        follow_sample(batch, &sample);
    else
        count(batch, &sample.stretch);
}

static void judge_part(struct batch *batch, size_t first, size_t end)
{
    judge_rows(batch->readings, first, end, batch->watches, batch->verdicts);
    for (batch->row = first; batch->row < end; batch->row++) {
        if (batch->watches[batch->row])
            follow(batch);
        batch->host->finish(batch->host->context, batch->readings, batch->row,
                            &batch->verdicts[batch->row], batch->watches[batch->row]);
    }
}

static uint64_t mark_of(const struct model *model)
{
    uint64_t mark = model ? model->version : 0;
    for (const char *at = model ? model->name : ""; *at; at++)
        mark = (mark ^ (unsigned char)*at) * UINT64_C(0x100000001b3);
    return mark;
}

/* Settles the row's model, units and time, and returns its asset's watch, if it has one. */
static struct watch *prepare(struct batch *batch, const struct catalog *catalog, size_t row)
{
    struct readings *readings = batch->readings;
    struct verdict *verdict = &batch->verdicts[row];
    if (verdict->model && batch->host->prefers_own_model &&
        readings_has(readings, row, FIELD_MODEL) && readings_has(readings, row, FIELD_ASSET)) {
        const struct model *own = catalog_for_asset(catalog, label_span(&readings->asset[row]));
        verdict->model = own ? own : verdict->model;
    }
    if (readings->power_in_percent && verdict->model && verdict->model->kind == KIND_WIND &&
        readings_has(readings, row, FIELD_POWER))
        readings->value[FIELD_POWER][row] *= verdict->model->turbine.rated_power_kw / 100;
    if (readings_has(readings, row, FIELD_TIME))
        readings->value[FIELD_TIME][row] = round(readings->value[FIELD_TIME][row] * 1000) / 1000;
    struct watch *watch =
        readings->rejected[row]
            ? NULL
            : batch->host->find(batch->host->context, readings, row, verdict->model);
    if (!readings->rejected[row])
        return readings_has(readings, row, FIELD_TIME) ? watch : NULL;
    *verdict = verdict_unjudged(NULL);
    verdict_say(verdict, STATUS_REJECTED, CAUSE_NONE);
    return NULL;
}

/* Fills in the period. Returns whether the reading is its asset's newest. */
static bool admit(struct batch *batch, struct watch *watch, size_t row)
{
    struct readings *readings = batch->readings;
    const struct model *model = batch->verdicts[row].model;
    double time = readings->value[FIELD_TIME][row],
           given = readings_value(readings, row, FIELD_PERIOD);
    bool is_newest = !watch->pace.readings || time > watch->pace.newest;
    batch->is_first[row] = !watch->pace.readings;
    if (is_newest)
        pace_add(&watch->pace, time, given > 0 ? given : usual_period(readings, row, model));
    batch->steps[row] = sequence_step(watch, readings, row, model);
    if (is_newest && !readings_sent(readings, row, FIELD_GHI) &&
        pace_overlaps(&watch->pace, batch->steps[row]))
        batch->steps[row] = watch->pace.spacing;
    readings_set(readings, row, FIELD_PERIOD, period_of(watch, readings, row, model));
    readings->period_is_spacing[row] |= isnan(given);
    return is_newest;
}

void sequence_judge(const struct sequence_host *host, const struct catalog *catalog,
                    struct readings *readings, struct verdict *verdicts)
{
    struct batch batch = {host, readings, verdicts};
    judge_choose_models(catalog, readings, verdicts);
    bool power_in_percent = readings->power_in_percent;
    size_t first = 0;
    for (size_t row = 0; row < readings->count; row++) {
        readings->power_in_percent = power_in_percent;
        struct watch *watch = prepare(&batch, catalog, row);
        readings->power_in_percent = false;
        if (!watch || !admit(&batch, watch, row))
            continue;
        uint64_t mark = mark_of(verdicts[row].model);
        if (mark != watch->model_mark && !batch.is_first[row]) {
            /* The rows before must be done with the old statistics. */
            judge_part(&batch, first, row);
            first = row;
            watch_restart(watch);
            watch->baseline = (struct drift_baseline){0};
        }
        watch->model_mark = mark;
        batch.watches[row] = watch;
    }
    judge_part(&batch, first, readings->count);
}
