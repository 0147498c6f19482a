#include "models/wind/maker.h"

#include <string.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/training/prepare.h"

enum {
    LEAST_POINTS = 3,
    MOST_POINTS = 2000
};

/*
 * A table has no scatter to calibrate on, and a site's anemometer is not the maker's mast. So the
 * band assumes a wind that is off by this share either way, plus this share of rated power.
 */
static const double ASSUMED_SPEED_ERROR = 0.15, ASSUMED_POWER_ERROR = 0.04;

static const double START_UP = 1.5; /* m/s past cut-in, by which the turbine surely runs */

struct point {
    double speed, power;
    size_t line;
};

struct points {
    size_t count;
    double speed[MOST_POINTS], power[MOST_POINTS];
};

static int by_speed(const void *left, const void *right)
{
    const struct point *a = left, *b = right;
    if (a->speed != b->speed)
        return a->speed < b->speed ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static bool read_points(const struct history *table, const size_t *lines, struct points *points,
                        struct error *error)
{
    if (table->count < LEAST_POINTS || table->count > MOST_POINTS)
        return error_fail(error, ERROR_FAILED, "a maker's table has %d to %d rows, not %zu",
                          LEAST_POINTS, MOST_POINTS, table->count);
    struct point rows[MOST_POINTS];
    for (size_t i = 0; i < table->count; i++) {
        rows[i] = (struct point){history_value(table, i, FIELD_WIND_SPEED),
                                 history_value(table, i, FIELD_POWER), lines[i]};
        if (!(rows[i].speed >= 0 && rows[i].power >= 0))
            return error_fail(error, ERROR_FAILED,
                              "line %zu needs a wind_speed and a power, neither below zero",
                              lines[i]);
    }
    qsort(rows, table->count, sizeof *rows, by_speed);
    bool has_run = false;
    for (size_t i = 0; i < table->count; i++) {
        if (i && rows[i].speed == rows[i - 1].speed)
            return error_fail(error, ERROR_FAILED,
                              "line %zu repeats the speed %g m/s of line %zu; a maker's table has "
                              "one row for each speed",
                              rows[i].line, rows[i].speed, rows[i - 1].line);
        bool dips = i && (rows[i].speed < MOST_HALF_POWER_SPEED
                              ? rows[i].power < TURBINE_FULL_POWER * rows[i - 1].power
                              : rows[i].power > 0 && rows[i - 1].power == 0 && has_run);
        if (dips)
            return error_fail(
                error, ERROR_FAILED,
                "no turbine goes from %g kW, as on line %zu, to %g kW, as on line %zu",
                rows[i - 1].power, rows[i - 1].line, rows[i].power, rows[i].line);
        has_run |= rows[i].power > 0;
        points->speed[i] = rows[i].speed;
        points->power[i] = rows[i].power;
    }
    points->count = table->count;
    return true;
}

/* Drops the rows of no power at the end, which show the cut-out. */
static bool settle_turbine(struct points *points, const struct nameplate *nameplate,
                           struct turbine *turbine, struct error *error)
{
    double least, top, given = nameplate->rated_power_kw;
    statistics_range(points->power, points->count, &least, &top);
    if (points->power[0] >= top / 2)
        return error_fail(error, ERROR_FAILED,
                          "power does not rise with wind speed; check which columns were taken");
    size_t first = 0, last = points->count - 1;
    while (points->power[first + 1] == 0)
        first++;
    while (points->power[last] == 0)
        last--;
    double end = points->speed[last];
    double seen_cut_out = last + 1 < points->count ? nextafter(end, INFINITY) : NAN;
    points->count = last + 1;
    bool is_level = points->power[last - 1] >= TURBINE_FULL_POWER * points->power[last];
    bool reached = is_level || !isnan(seen_cut_out) || top >= TURBINE_FULL_POWER * given;
    *turbine = (struct turbine){
        .rated_power_kw = isnan(given) ? top : given,
        .rated_is_known = reached || !isnan(given),
        .reached_rated = reached,
        .max_power_kw = top,
        .gale_power_kw = points->power[last],
        .cut_in_speed =
            isnan(nameplate->cut_in_speed) ? points->speed[first] : nameplate->cut_in_speed,
        .cut_out_speed = isnan(nameplate->cut_out_speed) ? seen_cut_out : nameplate->cut_out_speed,
        .max_speed = end,
    };
    turbine->stop_speed = fmax(turbine->cut_in_speed, points->speed[first]) + START_UP;
    if (turbine->cut_out_speed <= turbine->stop_speed)
        return error_fail(error, ERROR_FAILED, "the table's power ends where it should begin");
    size_t half = 1;
    while (points->power[half] < top / 2)
        half++;
    return survey_check_speed(statistics_interpolate(points->power + half - 1,
                                                     points->speed + half - 1, 2, top / 2),
                              error) &&
           survey_check_rating(turbine, top, reached ? top : NAN, given, error) &&
           wind_check_rating(top, nameplate, error);
}

static void assume_band(const struct points *points, double rated_power_kw, struct band *band)
{
    *band = (struct band){0, WIND_BIN_WIDTH, 1 + survey_bin(points->speed[points->count - 1])};
    band->below = memory_array(band->knots, sizeof(double));
    band->above = memory_array(band->knots, sizeof(double));
    for (size_t knot = 0; knot < band->knots; knot++) {
        double powers[3], least, most;
        for (int i = 0; i < 3; i++)
            powers[i] = statistics_interpolate(points->speed, points->power, points->count,
                                               (double)knot * band->step *
                                                   (1 + (i - 1) * ASSUMED_SPEED_ERROR));
        statistics_range(powers, 3, &least, &most);
        band->below[knot] = powers[1] - least + ASSUMED_POWER_ERROR * rated_power_kw;
        band->above[knot] = most - powers[1] + ASSUMED_POWER_ERROR * rated_power_kw;
    }
}

static bool add_form(struct model *model, const struct points *points, size_t input_count,
                     struct error *error)
{
    struct form form = {
        .family = &family_table,
        .inputs = {input_count, {INPUT_WIND_SPEED, INPUT_AIR_DENSITY}},
        .low = {points->speed[0], fields[FIELD_AIR_DENSITY].low},
        .high = {points->speed[points->count - 1], fields[FIELD_AIR_DENSITY].high},
    };
    size_t size = points->count * sizeof(double);
    memcpy(parameters_add(&form.parameters, "x", points->count), points->speed, size);
    memcpy(parameters_add(&form.parameters, "y", points->count), points->power, size);
    assume_band(points, model->turbine.rated_power_kw, &form.band);
    bool loaded = form_load(&form, error);
    model_add_form(model, &form);
    return loaded;
}

struct model *maker_model(const struct history *table, const size_t *lines,
                          const struct nameplate *nameplate, struct error *error)
{
    struct model *model = model_create(KIND_WIND);
    model_add_asset(model, table->asset);
    model->period = history_period(table, SCADA_PERIOD);
    struct points points;
    if (read_points(table, lines, &points, error) &&
        settle_turbine(&points, nameplate, &model->turbine, error) &&
        add_form(model, &points, 2, error) && add_form(model, &points, 1, error))
        return model;
    model_unref(model);
    return NULL;
}
