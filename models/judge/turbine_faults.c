/* What a run of wind readings shows: a stop, a cap, ice, or a lasting shortfall or excess. */
#include "models/judge/faults.h"
#include "models/model.h"

/* m/s */
static const double GUST_MARGIN = 2; /* a gust trips a turbine while the mean is this much lower */
static const double RESTART_GAP = 6; /* and it may stand until the mean is this much lower */
static const double SURE_MARGIN = 1; /* above the stop speed: no slow start after a calm */
static const double SURE_SPEED = 6;  /* and every turbine runs in this */
static const double MOVING_WIND = 0.3;

/* Shares of rated power. */
static const double RIPPLE = 0.02;      /* of the power about a cap */
static const double BITE = 0.06;        /* a cap shows where it takes this much */
static const double DEEP_BITE = 0.12;   /* which no steady wind explains for two hours */
static const double SUDDEN_DROP = 0.25; /* the wind alone never takes this to nothing at once */

static const double PLATEAU_SWING = 2.5; /* times the power's, that the expected power must move */
static const double FORGOTTEN_CAP = 24 * 3600; /* seconds in which the wind never reached it */

/* IEA Wind Task 19: under the tenth percentile, in frost. Ice outlasts a slight thaw. */
static const double TENTH_PERCENTILE = -1.28, FROST = 0, THAW = 3;

/* The share of its limit that the drift must fall back by to end an alarm. */
static const double RECOVERY = 0.75;

enum {
    DOUBTFUL_PLATEAU = 3 /* samples */
};

struct scene {
    struct watch *watch;
    struct sample *sample;
    const struct turbine *turbine;
    double speed, power, expected, rated;
    enum cause owner; /* the fault that has the sample so far */
    bool is_doubtful; /* it may yet turn out to be another fault's */
};

/* Whether the turbine is standing, or starting, after a trip. */
static bool follow_storm(const struct scene *scene)
{
    struct watch *watch = scene->watch;
    double trip = turbine_trip_speed(scene->turbine);
    bool is_standing = scene->power <= turbine_no_power(scene->turbine);
    if (is_standing && fmax(scene->speed, watch->last_speed) >= trip - GUST_MARGIN)
        watch->has_tripped = true;
    if (!watch->has_tripped || (is_standing && scene->speed >= trip - RESTART_GAP))
        watch->seconds_since_storm = 0;
    else
        watch->seconds_since_storm += scene->sample->stretch.seconds;
    if (watch->seconds_since_storm >= HALF_HOUR)
        watch->has_tripped = false;
    return watch->has_tripped;
}

/* The readings that a newly raised fault dates back over are no longer the drift's. */
static void raise_fault(const struct scene *scene, enum fault fault)
{
    struct watch *watch = scene->watch;
    const struct episode *episode = &watch->episode[fault];
    struct episode *drift = &watch->episode[FAULT_SHORTFALL];
    if (!episode_raise(&watch->episode[fault], fault_causes[fault], scene->sample) ||
        !drift->signs || fault == FAULT_STOP || scene->sample->verdict->cause == CAUSE_CURTAILMENT)
        return;
    if (!drift->is_open && drift->start >= episode->start - HOUR) {
        *drift = (struct episode){0};
        watch->drift[DRIFT_SHORTFALL] = 0;
    } else if (drift->start <= episode->start) {
        drift->pending_readings -= episode->readings - 1;
        drift->pending_kwh -= episode->lost_kwh - scene->sample->stretch.shortfall_kwh;
    }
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
    enum finding finding = scene->power > turbine_no_power(scene->turbine)   ? FINDING_SOUND
                           : alone == CAUSE_CURTAILMENT || is_iced_up(scene) ? FINDING_ELSEWHERE
                           : alone == CAUSE_STOP && is_credible              ? FINDING_FAULTY
                                                                             : FINDING_UNCLEAR;
    const struct episode *episode =
        fault_note(watch, FAULT_STOP, scene->sample, finding, HALF_HOUR);
    if (finding != FINDING_FAULTY)
        return;
    scene->owner = CAUSE_STOP;
    watch->fastest_in_stop = fmax(episode->signs > 1 ? watch->fastest_in_stop : 0, scene->speed);
    if ((episode->signs >= 3 || episode->sign_seconds >= HALF_HOUR) &&
        watch->fastest_in_stop >= fmin(scene->turbine->stop_speed + SURE_MARGIN, SURE_SPEED))
        raise_fault(scene, FAULT_STOP);
}

static void widen(double *least, double *most, double value, bool is_first)
{
    *least = is_first ? value : fmin(*least, value);
    *most = is_first ? value : fmax(*most, value);
}

static void join_plateau(const struct scene *scene, int64_t signs)
{
    struct plateau *plateau = &scene->watch->plateau;
    plateau->level += (scene->power - plateau->level) / (double)signs;
    widen(&plateau->least_power, &plateau->most_power, scene->power, signs == 1);
    widen(&plateau->least_expected, &plateau->most_expected, scene->expected, signs == 1);
    widen(&plateau->least_speed, &plateau->most_speed, scene->speed, signs == 1);
}

/* A steady wind gives a steady power too, so the power must be plainly the steadier. */
static bool is_cap(const struct scene *scene, const struct episode *episode)
{
    const struct plateau *plateau = &scene->watch->plateau;
    double swing = plateau->most_expected - plateau->least_expected;
    bool should_move = swing > PLATEAU_SWING * (plateau->most_power - plateau->least_power) &&
                       swing > RIPPLE * scene->rated;
    bool is_flat_top = plateau->least_expected >= (1 - 2 * BITE) * scene->rated &&
                       plateau->most_speed - plateau->least_speed >= MOVING_WIND;
    bool is_deep = episode->lost_kwh * HOUR / episode->sign_seconds >= DEEP_BITE * scene->rated;
    return (episode_has_lasted(episode, 3, HOUR) && (should_move || is_flat_top)) ||
           (episode_has_lasted(episode, 3, 1.5 * HOUR) && is_deep);
}

static enum finding find_cap(const struct scene *scene, struct episode *episode)
{
    const struct verdict *verdict = scene->sample->verdict;
    double above = (scene->power - scene->watch->plateau.level) / scene->rated;
    double bite = (scene->expected - scene->power) / scene->rated;
    if (verdict->cause == CAUSE_CURTAILMENT)
        return FINDING_FAULTY;
    if (scene->owner || scene->power <= turbine_no_power(scene->turbine))
        return scene->owner ? FINDING_ELSEWHERE : FINDING_UNCLEAR;
    if (scene->power >= TURBINE_FULL_POWER * scene->rated)
        return FINDING_SOUND;
    if (episode->signs && fabs(above) <= RIPPLE && episode->sound_seconds == 0)
        return bite >= (episode->is_open ? RIPPLE : BITE) ? FINDING_FAULTY : FINDING_UNCLEAR;
    bool is_short = bite >= BITE && !(scene->power >= verdict->figure[FIGURE_LOW]);
    if (!episode->is_open && (is_short || bite >= DEEP_BITE)) {
        *episode = (struct episode){0};
        return FINDING_FAULTY;
    }
    if (is_short && bite >= DEEP_BITE)
        return FINDING_FAULTY; /* the cap has moved */
    return above > 0 || !episode->is_open ? FINDING_SOUND : FINDING_UNCLEAR;
}

static void follow_cap(struct scene *scene)
{
    struct watch *watch = scene->watch;
    struct episode *episode = &watch->episode[FAULT_CURTAILMENT];
    if (episode->signs && scene->sample->time - episode->last > FORGOTTEN_CAP && !scene->owner)
        episode_end(episode, CAUSE_CURTAILMENT, &scene->sample->listener);
    enum finding finding = find_cap(scene, episode);
    fault_note(watch, FAULT_CURTAILMENT, scene->sample, finding, HALF_HOUR);
    if (finding != FINDING_FAULTY)
        return;
    bool is_ordered = scene->sample->verdict->cause == CAUSE_CURTAILMENT;
    bool has_moved = fabs(scene->power - watch->plateau.level) > RIPPLE * scene->rated;
    join_plateau(scene, has_moved ? 1 : episode->signs);
    if (is_ordered ? episode->sign_seconds >= HALF_HOUR
                   : !scene->is_doubtful && is_cap(scene, episode))
        raise_fault(scene, FAULT_CURTAILMENT);
    if (episode->is_open || is_ordered)
        scene->owner = CAUSE_CURTAILMENT;
    scene->is_doubtful |= episode->signs >= DOUBTFUL_PLATEAU;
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
    bool is_short = step.weight > 0 && step.share > verdict->model->drift.allowance &&
                    !(verdict->figure[FIGURE_SCORE] > (is_open ? 0 : TENTH_PERCENTILE));
    bool is_cold = temperature < (is_open ? THAW : FROST);
    bool is_light = step.weight < 1 && scene->expected < scene->rated / 2;
    enum finding finding = is_short && is_cold              ? FINDING_FAULTY
                           : is_light && is_cold && is_open ? FINDING_UNCLEAR
                                                            : FINDING_SOUND;
    const struct episode *episode =
        fault_note(watch, FAULT_ICING, scene->sample, finding, 2 * HOUR);
    if (finding == FINDING_FAULTY && !scene->is_doubtful && episode->sign_seconds >= HALF_HOUR)
        raise_fault(scene, FAULT_ICING);
    if (finding == FINDING_FAULTY && episode->is_open)
        scene->owner = CAUSE_ICING;
}

/* Before an alarm the sum is of the drift, and during one it is of the recovery. */
static void follow_drift(struct scene *scene, enum drift_side side)
{
    enum fault fault = side == DRIFT_SHORTFALL ? FAULT_SHORTFALL : FAULT_EXCESS;
    enum cause cause = fault_causes[fault];
    struct episode *episode = &scene->watch->episode[fault];
    const struct drift_limits *limits = &scene->sample->verdict->model->drift;
    struct drift_step step = drift_measure(side, scene->expected, scene->power, scene->rated);
    double hours = scene->is_doubtful ? 0 : step.weight * scene->sample->stretch.seconds / HOUR;
    double gain = (step.share - limits->allowance) * hours, *sum = &scene->watch->drift[side];
    *sum = fmax(*sum + (episode->is_open ? -gain : gain), 0);
    if (episode->is_open ? *sum >= RECOVERY * limits->limit[side] : *sum == 0) {
        episode_end(episode, cause, &scene->sample->listener);
        *sum = 0;
        return;
    }
    episode_extend(episode, cause, scene->sample, gain > 0 && (!episode->is_open || *sum == 0));
    if (!episode->is_open && *sum >= limits->limit[side] && gain > 0) {
        episode_raise(episode, cause, scene->sample);
        *sum = 0;
    }
    if (episode->is_open && step.weight > 0 && step.share > limits->allowance / 2)
        scene->owner = cause;
}

static void follow_faults(struct scene *scene)
{
    struct verdict *verdict = scene->sample->verdict;
    follow_stop(scene);
    follow_cap(scene);
    follow_icing(scene);
    if (!scene->owner) {
        follow_drift(scene, DRIFT_SHORTFALL);
        follow_drift(scene, DRIFT_EXCESS);
    }
    if (scene->owner)
        verdict_say(verdict, STATUS_ANOMALY, scene->owner);
    /* A drift's reading is its own only once the drift has shown again. */
    enum fault fault = scene->owner == CAUSE_UNDERPERFORMANCE ? FAULT_SHORTFALL : FAULT_EXCESS;
    bool is_drift = scene->owner == fault_causes[fault];
    if (scene->owner && (!is_drift || scene->watch->episode[fault].last == scene->sample->time))
        scene->sample->stretch.cause = scene->owner;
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
        if (verdict->cause == CAUSE_SENSOR_FAULT && trust == TRUST_NONE)
            sample->stretch.cause = CAUSE_SENSOR_FAULT;
        return;
    }
    bool is_storm = follow_storm(&scene) && verdict->cause != CAUSE_CURTAILMENT;
    if (is_storm && (verdict->cause == CAUSE_STOP || verdict->cause == CAUSE_OUTLIER) &&
        !watch->episode[FAULT_STOP].is_open) {
        verdict_say(verdict, STATUS_NORMAL, CAUSE_NONE);
        sample->stretch.cause = CAUSE_NONE;
    } else if (!isnan(sample->stretch.shortfall_kwh)) {
        /* Many turbines ease off in a gale. */
        scene.is_doubtful |=
            is_storm || (scene.speed >= turbine_trip_speed(turbine) - GUST_MARGIN &&
                         verdict->cause != CAUSE_STOP);
        follow_faults(&scene);
    }
    watch->last_speed = scene.speed;
    watch->last_power = scene.power;
}
