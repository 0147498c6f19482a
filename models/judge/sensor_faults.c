/* Sensors that keep giving impossible values, or that have frozen; and a tracker off the sun. */
#include "models/judge/faults.h"
#include "models/model.h"
#include "models/solar/irradiance.h"

static const double SAME = 1e-9;        /* a window's mean of one value may differ by rounding */
static const double WIND_JITTER = 0.05; /* m/s */
static const double LEAST_CALM = 0.5, MOST_CALM = 1; /* m/s: what cups at rest may read */
static const double COARSE_STEP = 0.5;  /* m/s: a logger that rounds to it repeats by chance */
static const double DIM = 20;           /* W/m² */
static const double PLAIN_EXCESS = 0.1; /* of rated power */
static const double LOW_SUN_ZENITH = 80;

/* Real weather never repeats so often. */
enum {
    DOUBTFUL_REPEATS = 2,
    FROZEN_REPEATS = 3,
    CONTRADICTIONS = 3,
    COARSE_SPEEDS = 6, /* round numbers in a row, which show a logger that rounds */
};

/* An alarm's id comes from its cause and its time, so two sensors must not share a reading. */
static void raise_sensor(struct watch *watch, enum fault fault, const struct sample *sample,
                         enum field sensor)
{
    for (enum fault other = FAULT_IMPOSSIBLE; other <= FAULT_FROZEN_OUTPUT; other++)
        if (watch->episode[other].is_open && watch->episode[other].raised == sample->now)
            return;
    if (!watch->episode[fault].is_open)
        watch->episode[fault].sensor = sensor;
    episode_raise(&watch->episode[fault], CAUSE_SENSOR_FAULT, sample);
}

static bool is_dark(const struct verdict *verdict)
{
    return verdict->model->kind == KIND_SOLAR && !(verdict->figure[FIGURE_ZENITH] < LOW_SUN_ZENITH);
}

static void follow_impossible(struct watch *watch, const struct sample *sample)
{
    const struct verdict *verdict = sample->verdict;
    enum kind kind = verdict->model->kind;
    enum field sensor = verdict->cause == CAUSE_SENSOR_FAULT
                            ? verdict->sensor
                            : readings_faulty_sensor(sample->readings, sample->row, kind);
    enum finding finding = sensor != FIELD_NONE                    ? FINDING_FAULTY
                           : verdict->cause == CAUSE_MISSING_INPUT ? FINDING_ELSEWHERE
                           : is_dark(verdict)                      ? FINDING_UNCLEAR
                                                                   : FINDING_SOUND;
    /* A bad pyranometer shows only under some skies. */
    double to_end = kind == KIND_WIND ? HALF_HOUR : 6 * HOUR;
    const struct episode *episode = fault_note(watch, FAULT_IMPOSSIBLE, sample, finding, to_end);
    if (finding == FINDING_FAULTY && episode_has_lasted(episode, 3, HALF_HOUR))
        raise_sensor(watch, FAULT_IMPOSSIBLE, sample, sensor);
}

/* Returns the finding for a value that may have frozen. */
static enum finding hold_still(struct stillness *still, const struct episode *episode, double value,
                               double jitter)
{
    if (!(fabs(value - still->level) <= jitter)) {
        *still = (struct stillness){value, value, .other = still->other};
        return FINDING_SOUND;
    }
    still->repeats++;
    still->exact_repeats = fabs(value - still->last) <= SAME ? still->exact_repeats + 1 : 0;
    still->last = value;
    bool is_chance = episode->sound_seconds > 0 && still->repeats < FROZEN_REPEATS;
    return is_chance ? FINDING_SOUND : FINDING_FAULTY;
}

static bool has_repeated(int64_t repeats, const struct sample *sample, double seconds)
{
    return repeats >= FROZEN_REPEATS && (double)(repeats + 1) * sample->stretch.seconds >= seconds;
}

/* It takes longer if the power does not contradict it, or if the value jitters or is rounded. */
static bool is_frozen(const struct watch *watch, const struct sample *sample, double speed,
                      bool is_running)
{
    const struct stillness *still = &watch->still_input;
    double hour = watch->coarse_speeds >= COARSE_SPEEDS ? 4 * HOUR : HOUR;
    if (still->contradictions >= CONTRADICTIONS)
        return has_repeated(still->exact_repeats, sample, hour) ||
               has_repeated(still->repeats, sample, 2 * hour);
    double least = sample->verdict->model->turbine.min_speed + WIND_JITTER;
    /* With no power in a good wind, it is a stop whatever the anemometer does. */
    bool is_explained =
        speed <= fmin(fmax(least, LEAST_CALM), MOST_CALM)
            ? !is_running
            : sample->verdict->cause == CAUSE_STOP && watch->episode[FAULT_STOP].is_open;
    return !is_explained && has_repeated(still->exact_repeats, sample, 2 * hour);
}

static enum trust follow_anemometer(struct watch *watch, struct sample *sample)
{
    const struct turbine *turbine = &sample->verdict->model->turbine;
    double speed = sample_value(sample, FIELD_WIND_SPEED),
           power = sample_value(sample, FIELD_POWER);
    if (isnan(speed))
        return TRUST_NONE;
    struct stillness *still = &watch->still_input;
    if (fabs(speed - still->last) > SAME)
        watch->coarse_speeds = remainder(speed, COARSE_STEP) == 0 ? watch->coarse_speeds + 1 : 0;
    enum finding finding =
        hold_still(still, &watch->episode[FAULT_FROZEN_INPUT], speed, WIND_JITTER);
    bool is_running = power > turbine_no_power(turbine);
    still->contradictions += is_running && fabs(power - still->other) > SAME;
    still->other = isnan(power) ? 0 : power;
    const struct episode *episode =
        fault_note(watch, FAULT_FROZEN_INPUT, sample, finding, HALF_HOUR);
    if (finding != FINDING_FAULTY)
        return TRUST_FULL;
    if (is_frozen(watch, sample, speed, is_running))
        raise_sensor(watch, FAULT_FROZEN_INPUT, sample, FIELD_WIND_SPEED);
    if (episode->is_open) {
        verdict_blame(sample->verdict, FIELD_WIND_SPEED);
        return TRUST_NONE;
    }
    return still->exact_repeats >= DOUBTFUL_REPEATS && still->contradictions ? TRUST_DOUBTFUL
                                                                             : TRUST_FULL;
}

/* A level below the curve is a cap. Only one that outlasts the wind is a stuck meter. */
static bool follow_meter(struct watch *watch, struct sample *sample)
{
    const struct turbine *turbine = &sample->verdict->model->turbine;
    double power = sample_value(sample, FIELD_POWER);
    if (isnan(power))
        return true;
    struct stillness *still = &watch->still_output;
    enum finding finding = hold_still(still, &watch->episode[FAULT_FROZEN_OUTPUT], power, SAME);
    if (power <= turbine_no_power(turbine))
        finding = FINDING_SOUND;
    still->contradictions += power > sample->verdict->figure[FIGURE_HIGH] +
                                         fmin(PLAIN_EXCESS * turbine->rated_power_kw, power / 2);
    const struct episode *episode =
        fault_note(watch, FAULT_FROZEN_OUTPUT, sample, finding, HALF_HOUR);
    if (finding != FINDING_FAULTY)
        return true;
    if (still->contradictions >= CONTRADICTIONS && has_repeated(still->repeats, sample, HOUR))
        raise_sensor(watch, FAULT_FROZEN_OUTPUT, sample, FIELD_POWER);
    if (episode->is_open)
        verdict_blame(sample->verdict, FIELD_POWER);
    return !episode->is_open;
}

static bool follow_pyranometer(struct watch *watch, struct sample *sample, enum field field)
{
    enum fault fault = field == FIELD_GHI ? FAULT_FROZEN_INPUT : FAULT_FROZEN_OUTPUT;
    struct stillness *still = field == FIELD_GHI ? &watch->still_input : &watch->still_output;
    double value = sample_value(sample, field);
    if (isnan(value))
        return true;
    enum finding finding = hold_still(still, &watch->episode[fault], value, SAME);
    if (value < DIM)
        finding = FINDING_SOUND;
    const struct episode *episode = fault_note(watch, fault, sample, finding, HALF_HOUR);
    if (finding != FINDING_FAULTY)
        return true;
    /* Diffuse light that is rounded to whole numbers can hold for hours about noon. */
    if (has_repeated(still->repeats, sample, (field == FIELD_GHI ? 3 : 8) * HOUR))
        raise_sensor(watch, fault, sample, field);
    if (episode->is_open)
        verdict_blame(sample->verdict, field);
    return !episode->is_open;
}

enum trust follow_sensors(struct watch *watch, struct sample *sample)
{
    if (!watch->episode[FAULT_FROZEN_INPUT].is_open && !watch->episode[FAULT_FROZEN_OUTPUT].is_open)
        follow_impossible(watch, sample);
    if (sample->verdict->model->kind == KIND_SOLAR)
        return follow_pyranometer(watch, sample, FIELD_GHI) &&
                       follow_pyranometer(watch, sample, FIELD_DHI)
                   ? TRUST_FULL
                   : TRUST_NONE;
    enum trust trust = follow_anemometer(watch, sample);
    return trust != TRUST_NONE && follow_meter(watch, sample) ? trust : TRUST_NONE;
}

/* An overcast hides the fault, so only a shadow on the diffuse sensor ends it. */
void follow_tracker(struct watch *watch, struct sample *sample)
{
    const struct verdict *verdict = sample->verdict;
    bool has_shadow =
        verdict->status == STATUS_NORMAL &&
        !quality_is_unshaded(sample_value(sample, FIELD_GHI), sample_value(sample, FIELD_DHI));
    enum finding finding = verdict->cause == CAUSE_TRACKER_FAULT ? FINDING_FAULTY
                           : has_shadow                          ? FINDING_SOUND
                                                                 : FINDING_UNCLEAR;
    struct episode *episode = fault_note(watch, FAULT_TRACKER, sample, finding, HOUR);
    if (finding == FINDING_FAULTY && episode_has_lasted(episode, 2, HOUR))
        episode_raise(episode, CAUSE_TRACKER_FAULT, sample);
}
