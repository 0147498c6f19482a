/* What a run of wind readings shows: a storm, a stop or ice here, and then the other faults. */
#include "models/judge/scene.h"

/* m/s */
static const double GUST_MARGIN = 2;  /* a gust trips a turbine while the mean is this much lower */
static const double RESTART_GAP = 4;  /* and it may stand until the mean is this much lower again */
static const double SURE_MARGIN = 1;  /* above the stop speed: no slow start after a calm */
static const double SURE_SPEED = 6;   /* and every turbine runs in this */
static const double LEAST_STORM = 20; /* no turbine trips in less, unless it is known to */

/* Shares of rated power. */
static const double SUDDEN_DROP = 0.25; /* the wind alone never takes this to nothing at once */
static const double SURE_POWER = 0.05;  /* no wake takes this to nothing */

/* IEA Wind Task 19: under the tenth percentile, in frost. Ice outlasts a slight thaw. */
static const double TENTH_PERCENTILE = -1.28, FROST = 0, THAW = 3;

/* Hours at rated power. Scatter alone meets that rule every few days of frost, but loses less. */
static const double LEAST_ICE_LOSS = 0.1;

/* The mean wind from which a gust may trip it. An unknown cut-out is past any that it has run in.
 */
static double gale_speed(const struct scene *scene)
{
    double trip = turbine_trip_speed(scene->turbine);
    if (!isnan(scene->turbine->cut_out_speed))
        return trip - GUST_MARGIN;
    trip = fmin(fmax(trip, scene->watch->fastest_running), TURBINE_USUAL_CUT_OUT);
    return fmax(trip - GUST_MARGIN, LEAST_STORM);
}

/* Whether the turbine is standing, or starting, after a trip. */
static bool follow_storm(const struct scene *scene)
{
    struct watch *watch = scene->watch;
    double gale = gale_speed(scene);
    bool is_standing = scene->power <= turbine_no_power(scene->turbine);
    if (is_standing && fmax(scene->speed, watch->last_speed) >= gale)
        watch->has_tripped = true;
    if (!watch->has_tripped || (is_standing && scene->speed >= gale - RESTART_GAP))
        watch->seconds_since_storm = 0;
    else
        watch->seconds_since_storm += scene->sample->stretch.seconds;
    if (watch->seconds_since_storm >= HALF_HOUR)
        watch->has_tripped = false;
    if (!is_standing)
        watch->fastest_running = fmax(watch->fastest_running, scene->speed);
    return watch->has_tripped;
}

static bool is_iced_up(const struct scene *scene)
{
    const struct episode *icing = &scene->watch->episode[FAULT_ICING];
    return icing->is_open && icing->sound_seconds == 0 &&
           !scene->watch->episode[FAULT_STOP].is_open &&
           sample_value(scene->sample, FIELD_AIR_TEMPERATURE) < THAW;
}

static void follow_stop(struct scene *scene)
{
    struct watch *watch = scene->watch;
    enum cause alone = scene->sample->verdict->cause;
    bool is_credible = !scene->is_doubtful || watch->episode[FAULT_STOP].signs ||
                       watch->last_power >= SUDDEN_DROP * scene->rated;
    bool is_stop =
        alone == CAUSE_STOP || (alone != CAUSE_CURTAILMENT && scene->speed >= SURE_SPEED &&
                                scene->speed < gale_speed(scene) - RESTART_GAP &&
                                scene->expected >= SURE_POWER * scene->rated);
    enum finding finding = scene->power > turbine_no_power(scene->turbine) ? FINDING_SOUND
                           : is_stop && is_credible && !is_iced_up(scene)  ? FINDING_FAULTY
                                                                           : FINDING_UNCLEAR;
    struct episode *episode = fault_note(watch, FAULT_STOP, scene->sample, finding, HALF_HOUR);
    /* A lull in a stop is no evidence of a lesser fault. */
    scene->is_doubtful |=
        finding == FINDING_UNCLEAR && episode->is_open && alone != CAUSE_CURTAILMENT;
    /* What only looks like a stop is left for another fault to claim. */
    if (finding != FINDING_FAULTY && alone == CAUSE_STOP)
        scene->sample->stretch.cause = CAUSE_NONE;
    if (finding != FINDING_FAULTY)
        return;
    scene->owner = CAUSE_STOP;
    watch->fastest_in_stop = fmax(episode->signs > 1 ? watch->fastest_in_stop : 0, scene->speed);
    if ((episode->signs >= 3 || episode->sign_seconds >= HALF_HOUR) &&
        watch->fastest_in_stop >= fmin(scene->turbine->stop_speed + SURE_MARGIN, SURE_SPEED))
        episode_raise(episode, CAUSE_STOP, scene->sample);
}

static void follow_icing(struct scene *scene)
{
    struct watch *watch = scene->watch;
    const struct verdict *verdict = scene->sample->verdict;
    double temperature = sample_value(scene->sample, FIELD_AIR_TEMPERATURE);
    bool is_open = watch->episode[FAULT_ICING].is_open;
    if (scene->owner || (!watch->episode[FAULT_ICING].signs && !(temperature < FROST)))
        return;
    struct drift_step step =
        drift_measure(DRIFT_SHORTFALL, scene->expected, scene->power, scene->rated);
    bool is_holding = is_open && watch->episode[FAULT_ICING].sound_seconds == 0;
    bool is_short = step.weight > 0 && step.share > verdict->model->drift.allowance &&
                    !(verdict->figure[FIGURE_SCORE] > (is_holding ? 0 : TENTH_PERCENTILE));
    bool is_cold = temperature < (is_open ? THAW : FROST);
    bool is_light = step.weight < 1 && scene->expected < scene->rated / 2;
    enum finding finding = is_short && is_cold              ? FINDING_FAULTY
                           : is_light && is_cold && is_open ? FINDING_UNCLEAR
                                                            : FINDING_SOUND;
    struct episode *episode = fault_note(watch, FAULT_ICING, scene->sample, finding, 2 * HOUR);
    if (finding == FINDING_FAULTY && !scene->is_doubtful && episode->sign_seconds >= HALF_HOUR &&
        episode->lost_kwh >= LEAST_ICE_LOSS * scene->rated)
        episode_raise(episode, CAUSE_ICING, scene->sample);
    if (finding == FINDING_FAULTY && episode->is_open)
        scene->owner = CAUSE_ICING;
}

static void follow_faults(struct scene *scene)
{
    struct verdict *verdict = scene->sample->verdict;
    follow_stop(scene);
    follow_cap(scene);
    follow_icing(scene);
    if (!scene->owner)
        follow_drifts(scene);
    if (scene->owner)
        verdict_say(verdict, STATUS_ANOMALY, scene->owner);
    /* A drift's reading is its own only once the drift has shown again. */
    enum fault fault = scene->owner == CAUSE_UNDERPERFORMANCE ? FAULT_SHORTFALL : FAULT_EXCESS;
    bool is_drift = scene->owner == fault_causes[fault];
    if (scene->owner && (!is_drift || scene->watch->episode[fault].last == scene->sample->time))
        scene->sample->stretch.cause = scene->owner;
}

/* Standing out a storm loses nothing, even inside a longer alarm. */
static void excuse_storm(struct sample *sample)
{
    if (sample->verdict->cause == CAUSE_STOP || sample->verdict->cause == CAUSE_OUTLIER)
        verdict_say(sample->verdict, STATUS_NORMAL, CAUSE_NONE);
    sample->stretch.cause = CAUSE_NONE;
    if (!isnan(sample->stretch.shortfall_kwh))
        sample->stretch.shortfall_kwh = 0;
}

void follow_turbine(struct watch *watch, struct sample *sample, enum trust trust)
{
    struct verdict *verdict = sample->verdict;
    const struct turbine *turbine = &verdict->model->turbine;
    struct scene scene = {
        .watch = watch,
        .sample = sample,
        .turbine = turbine,
        .speed = sample_value(sample, FIELD_WIND_SPEED),
        .power = sample_value(sample, FIELD_POWER),
        .expected = verdict->figure[FIGURE_EXPECTED],
        .rated = turbine->rated_power_kw,
        .is_doubtful = trust == TRUST_DOUBTFUL,
    };
    if (trust == TRUST_NONE || isnan(scene.power)) {
        if (verdict->cause == CAUSE_SENSOR_FAULT && trust == TRUST_NONE) {
            sample->stretch.cause = CAUSE_SENSOR_FAULT;
            sample->stretch.shortfall_kwh = NAN;
        }
        /* It takes no anemometer to see that it runs again. */
        if (watch->episode[FAULT_STOP].is_open && scene.power > turbine_no_power(turbine) &&
            !(verdict->cause == CAUSE_SENSOR_FAULT && verdict->sensor == FIELD_POWER))
            fault_note(watch, FAULT_STOP, sample, FINDING_SOUND, HALF_HOUR);
        return;
    }
    bool is_storm = follow_storm(&scene) && verdict->cause != CAUSE_CURTAILMENT;
    if (is_storm && !watch->episode[FAULT_STOP].is_open) {
        excuse_storm(sample);
    } else if (verdict->cause == CAUSE_OUT_OF_RANGE && !is_storm && !isnan(scene.expected)) {
        /* It has since run in more wind than its model saw. */
        verdict_say(verdict, STATUS_ANOMALY, CAUSE_STOP);
        sample->stretch.shortfall_kwh =
            (scene.expected - scene.power) * sample->stretch.seconds / HOUR;
        follow_faults(&scene);
    } else if (!isnan(sample->stretch.shortfall_kwh)) {
        /* Many turbines ease off in a gale. */
        scene.is_doubtful |=
            is_storm || (scene.speed >= gale_speed(&scene) && verdict->cause != CAUSE_STOP);
        follow_faults(&scene);
    }
    watch->last_speed = scene.speed;
    watch->last_power = scene.power;
}
