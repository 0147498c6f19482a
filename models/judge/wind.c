/* What one wind reading can show: a stop, a setpoint held, an impossible value, a far outlier. */
#include "models/judge/group.h"

/* Both as shares of rated power. */
static const double SETPOINT_TOLERANCE = 0.02;
static const double LEAST_OUTLIER = 0.08; /* well past a cap at 95%, however narrow the band */

struct wind_reading {
    double speed, felt_speed, power, setpoint, hours;
};

static bool is_curtailed(const struct turbine *turbine, const struct wind_reading *reading,
                         double expected)
{
    double tolerance = SETPOINT_TOLERANCE * turbine->rated_power_kw;
    return reading->setpoint < TURBINE_FULL_POWER * turbine->rated_power_kw &&
           reading->setpoint < expected - tolerance &&
           fabs(reading->power - reading->setpoint) <= tolerance;
}

static enum cause find_cause(const struct turbine *turbine, const struct wind_reading *reading,
                             double expected, double score)
{
    if (is_curtailed(turbine, reading, expected))
        return CAUSE_CURTAILMENT;
    if (turbine_is_stopped(turbine, reading->speed, reading->power) &&
        reading->felt_speed >= turbine->stop_speed)
        return CAUSE_STOP;
    if (fabs(score) >= OUTLIER_SCORE && !(reading->speed >= turbine->cut_out_speed) &&
        fabs(reading->power - expected) >= LEAST_OUTLIER * turbine->rated_power_kw)
        return CAUSE_OUTLIER;
    return CAUSE_NONE;
}

static void compare(const struct turbine *turbine, const struct wind_reading *reading,
                    struct verdict *verdict)
{
    double expected = verdict->figure[FIGURE_EXPECTED];
    enum cause cause =
        find_cause(turbine, reading, expected, verdict_score(verdict, reading->power));
    verdict_say(verdict, cause ? STATUS_ANOMALY : STATUS_NORMAL, cause);
    if (cause)
        verdict->figure[FIGURE_LOST_KWH] = fmax(expected - reading->power, 0) * reading->hours;
}

static void judge_reading(const struct turbine *turbine, const struct wind_reading *reading,
                          struct verdict *verdict)
{
    bool has_estimate = !isnan(verdict->figure[FIGURE_EXPECTED]);
    if (isnan(reading->speed))
        verdict_blame(verdict, FIELD_WIND_SPEED);
    else if (turbine_is_impossible(turbine, reading->power))
        verdict_blame(verdict, FIELD_POWER);
    else if (!has_estimate || turbine_may_have_tripped(turbine, reading->speed, reading->power))
        verdict_say(verdict, STATUS_UNJUDGED, CAUSE_OUT_OF_RANGE);
    else if (isnan(reading->power))
        verdict_say(verdict, STATUS_ESTIMATE, CAUSE_NONE);
    else
        compare(turbine, reading, verdict);
}

void judge_wind(const struct group *group)
{
    const struct readings *readings = group->readings;
    const struct turbine *turbine = &group->model->turbine;
    double to_kw = readings->power_in_percent ? turbine->rated_power_kw / 100 : 1;
    struct estimates estimates;
    model_estimate(group->model, &group->inputs, &estimates);

    for (size_t member = 0; member < group->count; member++) {
        size_t row = group->rows[member];
        struct verdict *verdict = &group->verdicts[row];
        if (!readings_sent(readings, row, FIELD_WIND_SPEED)) {
            verdict_say(verdict, STATUS_UNJUDGED, CAUSE_MISSING_INPUT);
            continue;
        }
        struct wind_reading reading = {
            .speed = readings_value(readings, row, FIELD_WIND_SPEED),
            .felt_speed = estimates.place[member],
            .power = readings_value(readings, row, FIELD_POWER) * to_kw,
            .setpoint = readings_value(readings, row, FIELD_POWER_SETPOINT),
            .hours = readings_value_or(readings, row, FIELD_PERIOD, group->model->period) / 3600,
        };
        if (turbine_knows(turbine, reading.speed)) {
            struct power_range range =
                turbine_limit(turbine, reading.speed, estimates.value[member],
                              estimates.below[member], estimates.above[member]);
            verdict->figure[FIGURE_EXPECTED] = range.expected;
            verdict->figure[FIGURE_LOW] = range.low;
            verdict->figure[FIGURE_HIGH] = range.high;
        }
        judge_reading(turbine, &reading, verdict);
    }
}
