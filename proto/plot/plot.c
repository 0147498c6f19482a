#include "proto/plot/plot.h"

#include "base/memory.h"
#include "models/model.h"
#include "proto/json/document.h"
#include "proto/plot/scatter.h"

enum {
    MOST_STEPS = 1100, /* a week of ten minutes, or a year of half days */
    LINES = 4,
    MOST_WAITING = 1200,
};

/* Each divides the next, or a day, so that a step's mean is not thrown by the sun. */
static const double STEPS[] = {1,    2,    5,     10,    30,    60,    120,    300,   600,
                               1800, 3600, 10800, 21600, 43200, 86400, 172800, 604800};

static const char *const line_names[][LINES] = {
    [KIND_WIND] = {"power", "expected", "low", "high"},
    [KIND_SOLAR] = {"ghi", "dhi", "dni", "expected"},
};

/* With no model to judge by, these keep a logger's -9999 and 65535 from flattening the picture. */
static const double LEAST_KW = -900, MOST_KW = 50000;

struct point {
    enum status status;
    enum cause cause;
    double value[SCATTER_MOST_COLUMNS]; /* the time, and then x and y */
};

struct plot {
    enum kind kind;
    size_t readings, most_points;
    struct scatter scatter;
    double step, step_end, last_time, last_point, least_gap;
    double sum[LINES], weight[LINES];
    json_t *times, *lines[LINES];
    bool measures_dni;
    size_t waiting;
    struct point window[MOST_WAITING];
};

static double choose_step(enum kind kind, double seconds, double spacing)
{
    double step = 1;
    for (size_t i = 0; i < COUNT_OF(STEPS); i++) {
        step = STEPS[i];
        /* Of a day's sunshine, give the shape or the mean, and nothing between. */
        bool blurs = kind == KIND_SOLAR && step > 3600 && step < SECONDS_IN_DAY;
        if (step >= spacing && seconds / step <= MOST_STEPS && !blurs)
            break;
    }
    return fmax(step, ceil(seconds / MOST_STEPS / step) * step);
}

struct plot *plot_start(enum kind kind, struct interval span, double spacing, size_t most_points)
{
    static const struct scatter wind = {
        {{"time", 3}, {"wind_speed", 2}, {"power", 2}, {"expected", 2}}};
    static const struct scatter solar = {{{"time", 3},
                                          {"clearness_index", 3},
                                          {"diffuse_fraction", 3},
                                          {"dhi", 1},
                                          {"expected", 1}}};
    struct plot *plot = memory_array(1, sizeof *plot);
    double seconds = fmax(span.end - span.start, 0);
    *plot = (struct plot){kind,
                          0,
                          most_points,
                          kind == KIND_WIND ? wind : solar,
                          choose_step(kind, seconds, spacing),
                          NAN,
                          NAN,
                          NAN,
                          seconds / (double)(4 * most_points),
                          .times = json_array()};
    for (size_t i = 0; i < LINES; i++)
        plot->lines[i] = json_array();
    return plot;
}

/* A mean stands at its step's last reading, so that with one reading a step it is that reading. */
static void close_step(struct plot *plot)
{
    if (isnan(plot->last_time))
        return;
    json_array_append_new(plot->times, document_rounded(plot->last_time, 3));
    for (size_t i = 0; i < LINES; i++) {
        json_array_append_new(plot->lines[i], document_rounded(plot->sum[i] / plot->weight[i], 1));
        plot->sum[i] = plot->weight[i] = 0;
    }
}

static double value_of(const struct reading_values *values, enum field field)
{
    return values->sent & FIELD_BIT(field) && field_is_possible(field, values->value[field])
               ? values->value[field]
               : NAN;
}

static void add_to_step(struct plot *plot, const struct reading_values *values, const double *lines)
{
    double time = value_of(values, FIELD_TIME);
    if (isnan(time))
        return;
    if (!(time <= plot->step_end)) {
        close_step(plot);
        plot->step_end = ceil(time / plot->step) * plot->step;
    }
    plot->last_time = time;
    for (size_t i = 0; i < LINES; i++) {
        plot->sum[i] += isnan(lines[i]) ? 0 : lines[i];
        plot->weight[i] += !isnan(lines[i]);
    }
}

/* Points are spread by time, so that a fast feed's hour does not crowd out a slow one's month. */
static void keep_point(struct plot *plot, const struct point *point)
{
    const double *value = point->value;
    if (point->cause) {
        scatter_add(&plot->scatter, cause_names[point->cause].data, PLOT_MOST_ANOMALIES, value);
    } else if (!(value[0] - plot->last_point < plot->least_gap) && !isnan(value[1] + value[2])) {
        plot->last_point = value[0];
        scatter_add(&plot->scatter, status_names[point->status].data, plot->most_points, value);
    }
}

/* `stretch` may be NULL. */
static void empty_window(struct plot *plot, const struct stretch *stretch)
{
    for (struct point *point = plot->window; point < plot->window + plot->waiting; point++) {
        if (stretch && point->value[0] > stretch->row_time - stretch->seconds) {
            point->cause = stretch->cause;
            point->status = STATUS_NORMAL;
        }
        keep_point(plot, point);
    }
    plot->waiting = 0;
}

/*
 * A fast feed's reading has the verdict of the window before, and no stretch. So it waits for its
 * own window's, which comes with that window's last reading.
 */
static void add_point(struct plot *plot, const struct verdict *verdict,
                      const struct stretch *stretch, struct point point)
{
    point.status = verdict->status;
    point.cause = stretch->cause                      ? stretch->cause
                  : verdict->status == STATUS_ANOMALY ? verdict->cause
                                                      : CAUSE_NONE;
    bool is_judged = verdict->status <= STATUS_ANOMALY && verdict->cause != CAUSE_SENSOR_FAULT;
    if (plot->kind != KIND_WIND || !is_judged || (stretch->seconds > 0 && !plot->waiting)) {
        keep_point(plot, &point);
        return;
    }
    plot->window[plot->waiting++] = point;
    if (stretch->seconds > 0 || plot->waiting == MOST_WAITING)
        empty_window(plot, stretch);
}

void plot_add(struct plot *plot, const struct reading_values *values, const struct verdict *verdict,
              const struct stretch *stretch)
{
    const double *figure = verdict->figure, time = value_of(values, FIELD_TIME);
    const double expected = figure[FIGURE_EXPECTED];
    plot->readings++;
    if (plot->kind == KIND_WIND) {
        double power = value_of(values, FIELD_POWER), speed = value_of(values, FIELD_WIND_SPEED);
        bool is_faulty = verdict->cause == CAUSE_SENSOR_FAULT && verdict->sensor == FIELD_POWER;
        if (is_faulty ? !(power >= 0 && power <= verdict->ceiling)
                      : !verdict->model && (power < LEAST_KW || power > MOST_KW))
            power = NAN;
        add_to_step(plot, values,
                    (double[]){power, expected, figure[FIGURE_LOW], figure[FIGURE_HIGH]});
        add_point(plot, verdict, stretch, (struct point){.value = {time, speed, power, expected}});
        return;
    }
    double ghi = value_of(values, FIELD_GHI), dhi = value_of(values, FIELD_DHI);
    double dni = value_of(values, FIELD_DNI), clearness = figure[FIGURE_CLEARNESS_INDEX];
    double fraction = verdict->status == STATUS_ESTIMATE           ? figure[FIGURE_DIFFUSE_FRACTION]
                      : ghi > 0 && verdict->cause != CAUSE_LOW_SUN ? dhi / ghi
                                                                   : NAN;
    plot->measures_dni |= !isnan(dni);
    add_to_step(plot, values,
                (double[]){ghi, dhi, isnan(dni) ? figure[FIGURE_DNI] : dni, expected});
    add_point(plot, verdict, stretch,
              (struct point){.value = {time, clearness, fraction, dhi, expected}});
}

json_t *plot_finish(struct plot *plot)
{
    close_step(plot);
    empty_window(plot, NULL);
    json_t *series = json_pack("{sf so}", "step", plot->step, "time", plot->times);
    for (size_t i = 0; i < LINES; i++)
        json_object_set_new(series, line_names[plot->kind][i], plot->lines[i]);
    json_t *json = json_pack("{ss sI so so}", "kind", kind_name(plot->kind), "readings",
                             (json_int_t)plot->readings, "series", series, "points",
                             scatter_finish(&plot->scatter));
    if (plot->kind == KIND_SOLAR)
        json_object_set_new(json, "measures_dni", json_boolean(plot->measures_dni));
    free(plot);
    return json;
}
