/* What one solar reading can show: an impossible value, a tracker off the sun, a far outlier. */
#include "models/judge/group.h"
#include "models/solar/irradiance.h"
#include "models/solar/quality.h"

/* One hour in a hundred fails the BSRN's closure test, so a fault must fail it by this much. */
static const double UNCLOSED = 2;

static void split(const struct sun *sun, double ghi, const struct estimates *estimates,
                  size_t member, struct verdict *verdict)
{
    double *figure = verdict->figure;
    double global = fmax(ghi, 0), fraction = estimates->value[member];
    double diffuse = irradiance_diffuse(sun, ghi, fraction);
    figure[FIGURE_EXPECTED] = diffuse;
    figure[FIGURE_DNI] = irradiance_direct(sun, ghi, diffuse);
    verdict->ceiling = global;
    if (sun->daylight > 0) {
        figure[FIGURE_CLEARNESS_INDEX] = irradiance_clearness(sun, ghi);
        figure[FIGURE_DIFFUSE_FRACTION] = global > 0 ? diffuse / global : 1;
    }
    if (isnan(estimates->below[member]))
        return;
    double reach = sun->daylight > 0 ? global : 0;
    figure[FIGURE_LOW] = fmax(diffuse - estimates->below[member] * reach, 0);
    figure[FIGURE_HIGH] = fmin(diffuse + estimates->above[member] * reach, global);
}

static void compare(const struct sky *sky, double dhi, double dni, bool is_off_sun,
                    struct verdict *verdict)
{
    /* Two sensors under an overcast sky often put diffuse a little above global. */
    double measured = fmin(fmax(dhi, 0), sky->ghi), *figure = verdict->figure;
    double score = verdict_score(verdict, measured);
    bool is_far = fabs(measured - figure[FIGURE_EXPECTED]) >= QUALITY_LEAST_OUTLIER;
    bool beam_is_odder =
        fabs(dni - figure[FIGURE_DNI]) * sky->sun.height > fabs(dhi - figure[FIGURE_EXPECTED]);
    if (is_off_sun)
        verdict_say(verdict, STATUS_ANOMALY, CAUSE_TRACKER_FAULT);
    else if (fabs(score) >= OUTLIER_SCORE && is_far)
        verdict_say(verdict, STATUS_ANOMALY, CAUSE_OUTLIER);
    else if (quality_closure(&sky->sun, sky->period, sky->ghi, dhi, dni) > UNCLOSED)
        verdict_blame(verdict, beam_is_odder ? FIELD_DNI : FIELD_DHI);
    else
        verdict_say(verdict, STATUS_NORMAL, CAUSE_NONE);
}

/* False when the reading lacks what the geometry needs. An impossible `ghi` becomes NaN. */
static bool place_sky(const struct group *group, size_t row, struct sky *sky)
{
    const struct readings *readings = group->readings;
    const struct model *model = group->model;
    sky->time = readings_value(readings, row, FIELD_TIME);
    sky->period = readings_value_or(readings, row, FIELD_PERIOD, model->period);
    sky->site = model_site_of(model, readings, row);
    sky->ghi = NAN;
    if (isnan(sky->time + sky->site.latitude + sky->site.longitude) ||
        !readings_sent(readings, row, FIELD_GHI))
        return false;
    sky->sun = sun_over_period(sky->time, sky->period, sky->site);
    double ghi = readings_value(readings, row, FIELD_GHI);
    sky->ghi = quality_global_is_possible(&sky->sun, ghi) ? ghi : NAN;
    group->verdicts[row].figure[FIGURE_ZENITH] = sky->sun.zenith;
    group->verdicts[row].figure[FIGURE_PERIOD] = sky->period;
    return true;
}

static struct watch *watch_of(const struct group *group, size_t row)
{
    return group->watches ? group->watches[row] : NULL;
}

/* A hazy sky looks like a thin overcast, unless the fault has already shown under a clearer one. */
static bool is_off_sun(const struct group *group, size_t row, const struct sky *sky, double dhi)
{
    struct watch *watch = watch_of(group, row);
    bool has_lasted = watch && quality_follow_tracker(&watch->tracker, &sky->sun, sky->time,
                                                      sky->period, sky->ghi, dhi);
    return has_lasted ? quality_may_have_beam(&sky->sun, sky->ghi)
                      : quality_shows_tracker_fault(&sky->sun, sky->ghi, dhi);
}

static void judge_reading(const struct group *group, size_t row, const struct sky *sky)
{
    struct verdict *verdict = &group->verdicts[row];
    double dni = readings_value(group->readings, row, FIELD_DNI);
    double dhi = ring_correct(&group->model->ring, &sky->sun, sky->site.latitude, sky->ghi,
                              readings_value(group->readings, row, FIELD_DHI));
    if (quality_diffuse_is_impossible(&sky->sun, sky->ghi, dhi))
        verdict_blame(verdict, FIELD_DHI);
    else if (isnan(dhi))
        verdict_say(verdict, STATUS_ESTIMATE, CAUSE_NONE);
    else if (!irradiance_can_be_judged(&sky->sun))
        verdict_say(verdict, STATUS_UNJUDGED, CAUSE_LOW_SUN);
    else
        compare(sky, dhi, dni, is_off_sun(group, row, sky, dhi), verdict);
    if (verdict->status != STATUS_ANOMALY && quality_direct_is_impossible(&sky->sun, dni))
        verdict_blame(verdict, FIELD_DNI);
}

void judge_solar(const struct group *group)
{
    struct sky skies[BATCH_ROWS];
    bool placed[BATCH_ROWS], remembers = model_uses_past(group->model);
    for (size_t member = 0; member < group->count; member++) {
        size_t row = group->rows[member];
        struct watch *watch = remembers ? watch_of(group, row) : NULL;
        placed[member] = place_sky(group, row, &skies[member]);
        if (isnan(skies[member].ghi))
            group->inputs.column[INPUT_CLEARNESS_INDEX][member] = NAN;
        else
            sky_set_inputs(&skies[member], watch ? &watch->sky : NULL, &group->inputs, member);
    }
    struct estimates estimates;
    model_estimate(group->model, &group->inputs, &estimates);

    for (size_t member = 0; member < group->count; member++) {
        size_t row = group->rows[member];
        const struct sky *sky = &skies[member];
        if (!placed[member]) {
            verdict_say(&group->verdicts[row], STATUS_UNJUDGED, CAUSE_MISSING_INPUT);
        } else if (isnan(sky->ghi)) {
            verdict_blame(&group->verdicts[row], FIELD_GHI);
        } else {
            split(&sky->sun, sky->ghi, &estimates, member, &group->verdicts[row]);
            judge_reading(group, row, sky);
        }
    }
}
