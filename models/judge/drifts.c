/* A lasting shortfall or excess, against what the turbine has made of its curve in past weeks. */
#include "models/judge/scene.h"
#include "models/numeric/statistics.h"

/* The share of its limit that the drift must fall back by to end an alarm. */
static const double RECOVERY = 0.75;

/* The share of its limit from which a shortfall may be a fault. */
static const double SUSPICION = 0.25;

/* Productive hours: the baseline's memory, and what the model's own curve counts for in it. */
static const double BASELINE_HOURS = 120, PRIOR_HOURS = 24;

/* A share of the allowance. It bounds what a slow decay can pass off as the season. */
static const double MOST_BASELINE = 0.75;

static const double RECENT_HOURS = 1;

/* The air moves the slope of the curve, but not its top. */
static double seasonal_power(const struct scene *scene)
{
    double load = fmin(scene->expected / scene->rated, 1);
    return scene->expected * (1 - scene->watch->baseline.share * (1 - pow(load, 4)));
}

static double hours_of(const struct scene *scene, struct drift_step step)
{
    return scene->is_doubtful ? 0 : step.weight * scene->sample->stretch.seconds / HOUR;
}

/* Before an alarm the sum is of the drift, and during one it is of the recovery. */
static void follow_drift(struct scene *scene, enum drift_side side, struct drift_step step)
{
    enum fault fault = side == DRIFT_SHORTFALL ? FAULT_SHORTFALL : FAULT_EXCESS;
    enum cause cause = fault_causes[fault];
    struct episode *episode = &scene->watch->episode[fault];
    const struct drift_limits *limits = &scene->sample->verdict->model->drift;
    double gain = (step.share - limits->allowance) * hours_of(scene, step);
    double *sum = &scene->watch->drift[side];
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

/* It stands still while there may be a fault, so that none is learned as normal. */
static void learn_baseline(const struct scene *scene, struct drift_step step)
{
    struct watch *watch = scene->watch;
    struct drift_baseline *baseline = &watch->baseline;
    const struct drift_limits *limits = &scene->sample->verdict->model->drift;
    if (watch->episode[FAULT_SHORTFALL].is_open || watch->episode[FAULT_EXCESS].is_open ||
        watch->drift[DRIFT_SHORTFALL] > SUSPICION * limits->limit[DRIFT_SHORTFALL])
        return;
    double hours = hours_of(scene, step);
    double allowance = limits->allowance;
    baseline->hours = fmin(baseline->hours + hours, BASELINE_HOURS - PRIOR_HOURS);
    baseline->share +=
        clamp(step.share, -allowance, allowance) * hours / (baseline->hours + PRIOR_HOURS);
    baseline->share = clamp(baseline->share, -MOST_BASELINE * allowance, MOST_BASELINE * allowance);
}

void follow_drifts(struct scene *scene)
{
    struct watch *watch = scene->watch;
    double usual = seasonal_power(scene);
    struct drift_step shortfall = drift_measure(DRIFT_SHORTFALL, usual, scene->power, scene->rated);
    follow_drift(scene, DRIFT_SHORTFALL, shortfall);
    follow_drift(scene, DRIFT_EXCESS,
                 drift_measure(DRIFT_EXCESS, usual, scene->power, scene->rated));
    learn_baseline(scene, shortfall);
    if (scene->expected > turbine_no_power(scene->turbine) && !scene->is_doubtful)
        watch->recent_share +=
            (clamp(1 - scene->power / scene->expected, -0.5, 0.5) - watch->recent_share) *
            fmin(scene->sample->stretch.seconds / HOUR / RECENT_HOURS, 1);
}
