/* A cap on the power: one that was ordered, or a level that it keeps to under a moving wind. */
#include "models/judge/scene.h"

/* Shares of rated power. */
static const double RIPPLE = 0.02, MOST_RIPPLE = 0.03; /* of the power about a cap */
static const double BITE = 0.06;                       /* a cap shows where it takes this much */
static const double DEEP_BITE = 0.12;                  /* which no steady wind explains for long */

static const double RIPPLE_IN_BITE = 0.15; /* a deep cap is plain even if it wavers more */
static const double SAME_SHARE = 0.1;      /* of expected power: two losses this near are one */
static const double MOVING_WIND = 0.3;     /* m/s */

/* Times the power's, that the expected power must move. The lesser can be chance for an hour. */
static const double PLAIN_SWING = 5, LIKELY_SWING = 2.5, LIKELY_SECONDS = 100 * 60;

static const double FORGOTTEN_CAP = 24 * 3600; /* seconds in which the wind never reached it */

enum {
    DOUBTFUL_PLATEAU = 3 /* samples */
};

static double bite_of(const struct scene *scene)
{
    return (scene->expected - scene->power) / scene->rated;
}

static bool is_on_level(const struct scene *scene)
{
    return fabs(scene->power - scene->watch->plateau.level) <=
           scene->rated * fmin(fmax(RIPPLE_IN_BITE * bite_of(scene), RIPPLE), MOST_RIPPLE);
}

static bool loses_share(const struct scene *scene, double share)
{
    return fabs(1 - scene->power / scene->expected - share) < SAME_SHARE;
}

static void widen(double *least, double *most, double value, bool is_first)
{
    *least = is_first ? value : fmin(*least, value);
    *most = is_first ? value : fmax(*most, value);
}

static void join_plateau(const struct scene *scene, int64_t signs)
{
    struct watch *watch = scene->watch;
    struct plateau *plateau = &watch->plateau;
    bool is_first = signs == 1 || !is_on_level(scene);
    plateau->readings = is_first ? 1 : plateau->readings + 1;
    plateau->level += (scene->power - plateau->level) / (double)plateau->readings;
    plateau->last_expected = scene->expected;
    widen(&plateau->least_power, &plateau->most_power, scene->power, is_first);
    widen(&plateau->least_expected, &plateau->most_expected, scene->expected, is_first);
    widen(&plateau->least_speed, &plateau->most_speed, scene->speed, is_first);
    if (signs == 1)
        plateau->goes_on_shortfall =
            watch->recent_share > scene->sample->verdict->model->drift.allowance &&
            loses_share(scene, watch->recent_share);
}

/*
 * A steady wind gives a steady power too, so the power must be plainly the steadier. Where the
 * expected power is level itself, a cap looks just like a shortfall, and the one seen first wins.
 */
static bool is_cap(const struct scene *scene, const struct episode *episode)
{
    const struct plateau *plateau = &scene->watch->plateau;
    double swing = (plateau->most_expected - plateau->least_expected) / scene->rated;
    double ripple = (plateau->most_power - plateau->least_power) / scene->rated;
    bool is_flat_top = plateau->least_expected >= (1 - 2 * BITE) * scene->rated &&
                       plateau->most_speed - plateau->least_speed >= MOVING_WIND;
    bool is_deep = episode->lost_kwh * HOUR / episode->sign_seconds >= DEEP_BITE * scene->rated;
    bool is_plain =
        swing > fmax(PLAIN_SWING * ripple, plateau->goes_on_shortfall ? DEEP_BITE : BITE) ||
        (is_flat_top && ripple <= RIPPLE / 2 && !plateau->goes_on_shortfall);
    bool is_likely = (swing > fmax(LIKELY_SWING * ripple, RIPPLE) || is_flat_top || is_deep) &&
                     !plateau->goes_on_shortfall;
    return (is_plain && episode_has_lasted(episode, 3, HOUR)) ||
           (is_likely && episode_has_lasted(episode, 3, LIKELY_SECONDS));
}

/* Whether the power has left its level in step with the wind, as no cap does. */
static bool follows_wind(const struct scene *scene)
{
    const struct plateau *plateau = &scene->watch->plateau;
    return fabs(scene->expected - plateau->last_expected) > RIPPLE * scene->rated &&
           !is_on_level(scene) && loses_share(scene, 1 - plateau->level / plateau->last_expected);
}

static enum finding find_cap(const struct scene *scene, struct episode *episode)
{
    const struct verdict *verdict = scene->sample->verdict;
    double bite = bite_of(scene);
    if (scene->owner)
        return episode->is_open ? FINDING_ELSEWHERE : FINDING_SOUND;
    if (verdict->cause == CAUSE_CURTAILMENT)
        return FINDING_FAULTY;
    if (scene->power <= turbine_no_power(scene->turbine))
        return FINDING_UNCLEAR;
    if (scene->power >= TURBINE_FULL_POWER * scene->rated)
        return FINDING_SOUND;
    if (episode->signs && is_on_level(scene) && episode->sound_seconds == 0)
        return bite >= (episode->is_open ? RIPPLE : BITE) ? FINDING_FAULTY : FINDING_UNCLEAR;
    bool is_short = bite >= BITE && !(scene->power >= verdict->figure[FIGURE_LOW]);
    if (!episode->is_open && (is_short || bite >= DEEP_BITE)) {
        *episode = (struct episode){0};
        return FINDING_FAULTY;
    }
    if (!episode->is_open || (bite >= BITE && follows_wind(scene)))
        return FINDING_SOUND;
    if (bite >= DEEP_BITE && (is_short || is_on_level(scene)))
        return FINDING_FAULTY; /* the cap has moved, or is back */
    return scene->power > scene->watch->plateau.level ? FINDING_SOUND : FINDING_UNCLEAR;
}

void follow_cap(struct scene *scene)
{
    struct watch *watch = scene->watch;
    struct episode *episode = &watch->episode[FAULT_CURTAILMENT];
    if (episode->signs && scene->sample->time - episode->last > FORGOTTEN_CAP && !scene->owner)
        episode_end(episode, CAUSE_CURTAILMENT, &scene->sample->listener);
    enum finding finding = find_cap(scene, episode);
    /* Power that is still short may well settle again. */
    fault_note(watch, FAULT_CURTAILMENT, scene->sample, finding,
               bite_of(scene) >= DEEP_BITE ? HOUR : HALF_HOUR);
    if (finding != FINDING_FAULTY)
        return;
    bool is_ordered = scene->sample->verdict->cause == CAUSE_CURTAILMENT;
    join_plateau(scene, episode->signs);
    if (is_ordered ? episode->sign_seconds >= HALF_HOUR
                   : !scene->is_doubtful && is_cap(scene, episode))
        episode_raise(episode, CAUSE_CURTAILMENT, scene->sample);
    if (episode->is_open || is_ordered)
        scene->owner = CAUSE_CURTAILMENT;
    scene->is_doubtful |= episode->signs >= DOUBTFUL_PLATEAU && !watch->plateau.goes_on_shortfall;
}
