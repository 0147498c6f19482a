#include "cli/report_judging.h"

#include <glib.h>

#include "base/memory.h"
#include "cli/report_sums.h"
#include "models/judge/sequence.h"
#include "proto/json/alarm_json.h"
#include "proto/json/document.h"
#include "proto/plot/plot.h"

struct judging {
    const struct history *history;
    size_t first; /* the batch's first row */
    struct watch watch;
    struct logbook logbook;
    struct verdict *verdicts;
    struct stretch *stretches; /* by row; of no time where a row adds nothing */
    bool *is_blind;            /* within an alarm for the global sensor */
    json_t *alarms;
};

static struct watch *find(void *context, struct readings *readings, size_t row,
                          const struct model *model)
{
    (void)readings;
    (void)row;
    (void)model;
    return &((struct judging *)context)->watch;
}

static void add_alarm(struct judging *judging, const struct alarm *alarm)
{
    const struct history *history = judging->history;
    size_t end = history_row_after(history, alarm->is_open ? INFINITY : alarm->last);
    if (alarm->cause == CAUSE_SENSOR_FAULT && alarm->sensor == FIELD_GHI)
        for (size_t row = history_row_after(history, alarm->start - TIME_TICK / 2); row < end;
             row++)
            judging->is_blind[row] = true;
    json_array_append_new(judging->alarms,
                          alarm_to_json(judging->history->asset, alarm, &judging->logbook));
}

static void hear(void *context, size_t row, const struct alarm *alarm, enum alarm_change change,
                 struct interval claimed)
{
    struct judging *judging = context;
    const struct history *history = judging->history;
    size_t end = MIN(history_row_after(history, claimed.end), judging->first + row + 1);
    for (size_t i = history_row_after(history, claimed.start - TIME_TICK / 2); i < end; i++)
        if (stretch_yields_to(&judging->stretches[i], alarm->cause))
            judging->stretches[i].cause = alarm->cause;
    if (change == ALARM_ENDED)
        add_alarm(judging, alarm);
}

/* A window of a fast feed is booked on its last reading. */
static void count(void *context, size_t row, const struct stretch *stretch)
{
    struct judging *judging = context;
    size_t last = history_row_after(judging->history, stretch->row_time + TIME_TICK / 2);
    judging->stretches[MIN(last ? last - 1 : 0, judging->first + row)] = *stretch;
}

static void finish(void *context, const struct readings *readings, size_t row,
                   struct verdict *verdict, bool is_in_order)
{
    struct judging *judging = context;
    (void)is_in_order;
    judging->verdicts[judging->first + row] = *verdict;
    if (!readings_has(readings, row, FIELD_TIME) && verdict->model)
        judging->stretches[judging->first + row] =
            sequence_stretch(readings, row, verdict, verdict->model->period);
}

static void judge_all(struct judging *judging, const struct model *model)
{
    const struct history *history = judging->history;
    struct catalog *catalog = catalog_create();
    catalog_add_version(catalog_add(catalog, model->name), model->version, (struct model *)model);
    catalog_seal(catalog);
    struct sequence_host host = {judging, false, find, hear, count, finish};
    struct readings readings;
    struct verdict verdicts[BATCH_ROWS];
    for (; judging->first < history->count; judging->first += BATCH_ROWS) {
        history_fill_batch(history, judging->first, &readings);
        for (size_t row = 0; row < readings.count; row++) {
            readings_set_text(&readings, row, FIELD_MODEL, span_of(model->name));
            judging->stretches[judging->first + row] =
                (struct stretch){readings_value(&readings, row, FIELD_TIME), 0, NAN, NAN};
        }
        sequence_judge(&host, catalog, &readings, verdicts);
    }
    struct alarm open[FAULT_COUNT];
    for (size_t i = watch_open_alarms(&judging->watch, open); i-- > 0;)
        add_alarm(judging, &open[i]);
    catalog_unref(catalog);
}

static json_t *draw(const struct judging *judging, enum kind kind)
{
    const struct history *history = judging->history;
    size_t timed = history_row_after(history, INFINITY);
    struct interval span = {NAN, NAN};
    if (timed)
        span = (struct interval){history->column[FIELD_TIME][0],
                                 history->column[FIELD_TIME][timed - 1]};
    struct plot *plot = plot_start(kind, span, history_period(history, 0), PLOT_USUAL_POINTS);
    for (size_t row = 0; row < history->count; row++) {
        struct reading_values values = {FIELD_BIT(NUMBER_FIELDS) - 1};
        for (enum field field = 0; field < NUMBER_FIELDS; field++)
            values.value[field] = history_value(history, row, field);
        plot_add(plot, &values, &judging->verdicts[row], &judging->stretches[row]);
    }
    json_t *json = plot_finish(plot);
    json_object_update_new(json, json_pack("{so so}", "from", document_time(span.start), "to",
                                           document_time(span.end)));
    return json;
}

void report_judge(json_t *section, const struct history *history, const struct model *model,
                  const struct event_log *log, const struct zone *zone)
{
    struct judging *judging = memory_array(1, sizeof *judging);
    judging->history = history;
    judging->verdicts = memory_array(history->count, sizeof *judging->verdicts);
    judging->stretches = memory_array(history->count, sizeof *judging->stretches);
    judging->is_blind = memory_array(history->count, sizeof *judging->is_blind);
    judging->alarms = json_array();
    event_log_fill_logbook(log, history->asset, &judging->logbook);
    judge_all(judging, model);
    json_object_set_new(section, "plot", draw(judging, model->kind));
    json_object_set_new(section, "alarms", judging->alarms);
    json_object_set_new(section, "residuals",
                        report_sum_residuals(history, judging->verdicts, model->kind));
    if (model->kind == KIND_WIND)
        json_object_set_new(section, "losses",
                            report_sum_losses(judging->stretches, history->count, zone));
    else
        json_object_set_new(
            section, "sunshine",
            report_sum_sunshine(history, judging->verdicts, judging->is_blind, zone));
    logbook_clear(&judging->logbook);
    free(judging->is_blind);
    free(judging->stretches);
    free(judging->verdicts);
    free(judging);
}
