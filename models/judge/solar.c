/* What one solar reading can show: an impossible value, a tracker off the sun, a far outlier. */
#include "models/judge/group.h"
#include "models/solar/irradiance.h"

/* W/m². A smaller miss is within what two good pyranometers differ by. */
static const double LEAST_OUTLIER = 40;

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

static void compare(const struct sun *sun, double ghi, double dhi, struct verdict *verdict)
{
    /* Two sensors under an overcast sky often put diffuse a little above global. */
    double measured = fmin(fmax(dhi, 0), ghi);
    double score = verdict_score(verdict, measured);
    if (irradiance_shows_tracker_fault(sun, ghi, dhi))
        verdict_say(verdict, STATUS_ANOMALY, CAUSE_TRACKER_FAULT);
    else if (fabs(score) >= OUTLIER_SCORE &&
             fabs(measured - verdict->figure[FIGURE_EXPECTED]) >= LEAST_OUTLIER)
        verdict_say(verdict, STATUS_ANOMALY, CAUSE_OUTLIER);
    else
        verdict_say(verdict, STATUS_NORMAL, CAUSE_NONE);
}

/* False when the reading lacks what the geometry needs. */
static bool place_sun(const struct group *group, size_t row, struct sun *sun)
{
    const struct readings *readings = group->readings;
    const struct model *model = group->model;
    double latitude = readings_value_or(readings, row, FIELD_LATITUDE, model->site.latitude);
    double longitude = readings_value_or(readings, row, FIELD_LONGITUDE, model->site.longitude);
    double period = readings_value_or(readings, row, FIELD_PERIOD, model->period);
    if (!readings_has(readings, row, FIELD_TIME) || !readings_sent(readings, row, FIELD_GHI) ||
        isnan(latitude) || isnan(longitude))
        return false;
    *sun = sun_over_period(readings->value[FIELD_TIME][row], period, latitude, longitude);
    group->verdicts[row].figure[FIGURE_ZENITH] = sun->zenith;
    group->verdicts[row].figure[FIGURE_PERIOD] = period;
    return true;
}

void judge_solar(const struct group *group)
{
    const struct readings *readings = group->readings;
    struct sun suns[BATCH_ROWS];
    bool placed[BATCH_ROWS];
    double *clearness = group->inputs.column[INPUT_CLEARNESS_INDEX];
    for (size_t member = 0; member < group->count; member++) {
        size_t row = group->rows[member];
        double ghi = readings_value(readings, row, FIELD_GHI);
        placed[member] = place_sun(group, row, &suns[member]);
        bool usable = placed[member] && irradiance_is_possible(&suns[member], ghi);
        clearness[member] = usable ? irradiance_clearness(&suns[member], ghi) : NAN;
        group->inputs.column[INPUT_COS_ZENITH][member] = usable ? suns[member].height : NAN;
    }
    struct estimates estimates;
    model_estimate(group->model, &group->inputs, &estimates);

    for (size_t member = 0; member < group->count; member++) {
        size_t row = group->rows[member];
        const struct sun *sun = &suns[member];
        struct verdict *verdict = &group->verdicts[row];
        double ghi = readings_value(readings, row, FIELD_GHI);
        double dhi = readings_value(readings, row, FIELD_DHI);
        if (placed[member] && !isnan(clearness[member]))
            split(sun, ghi, &estimates, member, verdict);
        if (!placed[member])
            verdict_say(verdict, STATUS_UNJUDGED, CAUSE_MISSING_INPUT);
        else if (isnan(clearness[member]))
            verdict_blame(verdict, FIELD_GHI);
        else if (irradiance_diffuse_is_impossible(sun, ghi, dhi))
            verdict_blame(verdict, FIELD_DHI);
        else if (isnan(dhi))
            verdict_say(verdict, STATUS_ESTIMATE, CAUSE_NONE);
        else if (!irradiance_can_be_judged(sun))
            verdict_say(verdict, STATUS_UNJUDGED, CAUSE_LOW_SUN);
        else
            compare(sun, ghi, dhi, verdict);
    }
}
