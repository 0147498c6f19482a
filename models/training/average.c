#include "models/training/average.h"

#include <string.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"

static const double LEAST_COVERAGE = 0.8;
static const double SUNSHINE = 120; /* W/m² of beam: the WMO's threshold */

struct averager {
    const struct history *history;
    const bool *is_left_out;
    struct site site;
    double period, origin;
    double step; /* the seconds that a row stands for */
    double lead; /* from the middle of a row to its time */
};

/* The rows of one period. */
struct window {
    size_t first, end;
    double time;
};

/* Of instants, the usual gap. */
static double find_step(const struct history *history, size_t rows)
{
    double period = history_period(history, 0);
    if (period > 0 || rows < 2)
        return period;
    double *gaps = memory_array(rows, sizeof *gaps);
    for (size_t row = 1; row < rows; row++)
        gaps[row - 1] = history->column[FIELD_TIME][row] - history->column[FIELD_TIME][row - 1];
    period = statistics_quantile(gaps, rows - 1, 0.5);
    free(gaps);
    return period;
}

static double end_of_window(const struct averager *averager, size_t row)
{
    double middle = averager->history->column[FIELD_TIME][row] - averager->lead;
    return averager->origin +
           ceil((middle - averager->origin) / averager->period) * averager->period;
}

static double value_of(const struct averager *averager, size_t row, enum field field)
{
    bool is_left_out = averager->is_left_out && averager->is_left_out[row];
    return is_left_out ? NAN : history_value(averager->history, row, field);
}

static bool follows_the_sun(enum field field)
{
    return field == FIELD_GHI || field == FIELD_DHI || field == FIELD_DNI;
}

/* The share of the period's sunlight that falls in the rows with a value. NaN in the dark. */
static double light_covered(const struct averager *averager, const struct window *window,
                            enum field field)
{
    double whole = sun_over_period(window->time, averager->period, averager->site).cos_zenith,
           part = 0;
    for (size_t row = window->first; whole > 0 && row < window->end; row++) {
        double end =
            averager->history->column[FIELD_TIME][row] - averager->lead + averager->step / 2;
        if (!isnan(value_of(averager, row, field)))
            part += sun_over_period(end, averager->step, averager->site).cos_zenith;
    }
    return whole > 0 ? part * averager->step / (whole * averager->period) : NAN;
}

/* A gap at night costs a day's light nothing, and one by day is filled at the same clearness. */
static double mean_of(const struct averager *averager, const struct window *window,
                      enum field field)
{
    double sum = 0, east = 0, north = 0, count = 0;
    for (size_t row = window->first; row < window->end; row++) {
        double value = value_of(averager, row, field);
        if (isnan(value))
            continue;
        count++;
        sum += value;
        if (field == FIELD_WIND_DIRECTION) {
            east += sin(value * (M_PI / 180));
            north += cos(value * (M_PI / 180));
        }
    }
    double covered = count * averager->step / averager->period;
    double lit = covered < 1 && !isnan(averager->site.latitude)
                     ? light_covered(averager, window, field)
                     : NAN;
    if (follows_the_sun(field) && !isnan(lit))
        return lit >= LEAST_COVERAGE ? sum / count * covered / lit : NAN;
    if (fmax(covered, lit) < LEAST_COVERAGE)
        return NAN;
    return field == FIELD_WIND_DIRECTION ? fmod(atan2(east, north) * (180 / M_PI) + 360, 360)
                                         : sum / count;
}

/* As the thesis has it: the share of the time with no sunshine. */
static double cloudiness_of(const struct averager *averager, const struct window *window)
{
    double dull = 0, count = 0;
    for (size_t row = window->first; row < window->end; row++) {
        double dni = value_of(averager, row, FIELD_DNI);
        count += !isnan(dni);
        dull += dni < SUNSHINE;
    }
    return dull / count;
}

static void add_window(const struct averager *averager, const struct window *window,
                       struct history *averaged)
{
    const struct history *history = averager->history;
    size_t row = history_add(averaged);
    history_set(averaged, row, FIELD_TIME, window->time);
    history_set(averaged, row, FIELD_PERIOD, averager->period);
    for (enum field field = 0; field < NUMBER_FIELDS; field++) {
        if (history->column[field] && fields[field].sensor_of)
            history_set(averaged, row, field, mean_of(averager, window, field));
        else if (history->column[field] && field != FIELD_TIME && field != FIELD_PERIOD)
            history_set(averaged, row, field, history->column[field][window->first]);
    }
    if (history->column[FIELD_DNI] && !history->column[FIELD_CLOUDINESS] &&
        averager->step < averager->period)
        history_set(averaged, row, FIELD_CLOUDINESS,
                    isnan(averaged->column[FIELD_DNI][row]) ? NAN
                                                            : cloudiness_of(averager, window));
}

bool average_history(const struct history *history, double period, struct site site,
                     const bool *is_left_out, struct history *averaged, struct error *error)
{
    *averaged = (struct history){0};
    size_t rows = history_row_after(history, INFINITY);
    double step = find_step(history, rows);
    if (rows == 0 || !(step > 0))
        return error_fail(error, ERROR_FAILED, "--average needs rows with times, and their period");
    if (fabs(remainder(period, step)) > 1e-6 * step || period < step)
        return error_fail(error, ERROR_USAGE,
                          "--average %g is not a whole number of the rows' %g s", period, step);
    struct averager averager = {
        history, is_left_out, site, period, 0, step, history_period(history, 0) / 2};
    if (period == SECONDS_IN_DAY && !isnan(site.longitude))
        averager.origin = sun_solar_midnight(site.longitude);
    for (struct window window = {0}; window.end < rows;) {
        window.first = window.end++;
        /* Rows that have the period already keep their own times. */
        window.time = period == step ? history->column[FIELD_TIME][window.first]
                                     : end_of_window(&averager, window.first);
        while (period > step && window.end < rows &&
               end_of_window(&averager, window.end) == window.time)
            window.end++;
        add_window(&averager, &window, averaged);
    }
    memcpy(averaged->asset, history->asset, sizeof averaged->asset);
    averaged->event_count = history->event_count;
    averaged->events = memory_copy(history->events, history->event_count * sizeof *history->events);
    return true;
}
