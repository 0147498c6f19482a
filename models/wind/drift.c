#include "models/wind/drift.h"

#include <math.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"

/* Shares of rated power. */
static const double LEAST_PRODUCTIVE = 0.03, FULLY_PRODUCTIVE = 0.15, NEAR_RATED = 0.92;

/* No single reading may count for more than this share. */
static const double MOST_SHARE = 0.5;

/* The most that a turbine at full power is short by in health. */
static const double RATED_SLACK = 0.1;

/* The allowance is this many deviations of a productive day, within bounds. */
static const double ALLOWED_DEVIATIONS = 2, BLOCK_HOURS = 24;
static const double LEAST_ALLOWANCE = 0.07, LEAST_WITHOUT_DENSITY = 0.12;

/* The limit is passed this rarely in the history. At its most, a loss of 25% takes under a day. */
static const double HOURS_BETWEEN_ALARMS = 90 * 24, LEAST_LIMIT = 0.8, MOST_LIMIT = 1;
static const double MOST_EXCESS_LIMIT = 4;

struct drift_step drift_measure(enum drift_side side, double expected, double power, double rated)
{
    double scale = fmax(expected, LEAST_PRODUCTIVE * rated);
    double share = (side == DRIFT_SHORTFALL ? expected - power : power - expected) / scale;
    double load = (side == DRIFT_SHORTFALL ? expected : fmax(expected, power)) / rated;
    bool is_telling =
        load >= LEAST_PRODUCTIVE && (expected < NEAR_RATED * rated || share > RATED_SLACK);
    return (struct drift_step){clamp(share, -MOST_SHARE, MOST_SHARE),
                               is_telling ? fmin(load / FULLY_PRODUCTIVE, 1) : 0};
}

static struct drift_step step_of(const struct drift_history *history, enum drift_side side,
                                 size_t row)
{
    double power = history->power[row];
    struct drift_step step = drift_measure(side, power - history->miss[row], power, history->rated);
    step.weight *= history->hours_each;
    return step;
}

static double daily_deviation(const struct drift_history *history)
{
    double sum = 0, hours = 0, squares = 0, days = 0;
    for (size_t row = 0; row < history->count; row++) {
        struct drift_step step = step_of(history, DRIFT_SHORTFALL, row);
        sum += step.share * step.weight;
        hours += step.weight;
        if (hours < BLOCK_HOURS)
            continue;
        squares += pow(sum / hours, 2);
        days++;
        sum = hours = 0;
    }
    return days > 1 ? sqrt(squares / days) : INFINITY;
}

static double rare_peak(const struct drift_history *history, enum drift_side side, double allowance)
{
    double *peaks = memory_array(history->count + 1, sizeof *peaks), sum = 0;
    size_t last = 0;
    for (size_t row = 0; row < history->count; row++) {
        struct drift_step step = step_of(history, side, row);
        sum = fmax(sum + (step.share - allowance) * step.weight, 0);
        peaks[last] = fmax(peaks[last], sum);
        last += sum == 0 && peaks[last] > 0;
    }
    double passed = floor((double)history->count * history->hours_each / HOURS_BETWEEN_ALARMS);
    double peak = statistics_quantile(peaks, last + 1, fmax(1 - passed / fmax((double)last, 1), 0));
    free(peaks);
    return peak;
}

struct drift_limits drift_calibrate(const struct drift_history *history)
{
    double least = history->knows_density ? LEAST_ALLOWANCE : LEAST_WITHOUT_DENSITY;
    double allowance =
        clamp(ALLOWED_DEVIATIONS * daily_deviation(history), least, DRIFT_USUAL.allowance);
    return (struct drift_limits){
        allowance,
        {clamp(rare_peak(history, DRIFT_SHORTFALL, allowance), LEAST_LIMIT, MOST_LIMIT),
         clamp(2 * rare_peak(history, DRIFT_EXCESS, allowance), 2 * LEAST_LIMIT,
               MOST_EXCESS_LIMIT)},
    };
}
