#include "models/solar/sky.h"

#include <math.h>

#include "models/numeric/statistics.h"
#include "models/solar/irradiance.h"

/* The seconds in which a memory fades by a factor of e. */
static const double ROUGHNESS_FADE = 180, RECENT_FADE = 1200, HOUR_FADE = 3600;
static const double VARIABILITY_FADE = 5400;

/*
 * The clear level starts at a usual one. Under a high sun it creeps up in any brighter hour, and
 * otherwise sinks towards that of a hazy sky. So it learns the altitude, the haze and the
 * pyranometer's calibration, and a few odd hours barely move it.
 */
static const double FIRST_LEVEL = 0.78, HAZY_LEVEL = 0.65;
static const double HIGH_SUN = 0.3;                    /* cosine of the zenith */
static const double LEVEL_RISE = 2, LEVEL_SINK = 1000; /* hours of that sun */
static const double FASTEST_RISE = 0.004;              /* in an hour */

static const double BRIGHTEST = 1.4; /* adjusted clearness; only a sun at the horizon gives more */
static const double DIMMEST = 20;    /* W/m² of reference; below it, clearness is mostly noise */
static const double LONGEST_GAP = 3600; /* seconds, or one period, that the recent past bridges */

struct past {
    double change, roughness, variability, day_clearness, clear_level;
};

static const struct past UNKNOWN = {NAN, NAN, NAN, NAN, NAN};

static void fade_in(struct fading *fading, double value, double weight, double seconds, double fade)
{
    double kept = exp(-seconds / fade);
    fading->sum = kept * fading->sum + (1 - kept) * value * weight;
    fading->weight = kept * fading->weight + (1 - kept) * weight;
}

static double mean_or(const struct fading *fading, double otherwise)
{
    return fading->weight > 0 ? fading->sum / fading->weight : otherwise;
}

static void forget_hours(struct sky_memory *memory)
{
    memory->recent = memory->variability = memory->roughness = (struct fading){0};
}

static void follow_clear_level(struct sky_memory *memory, double clearness, double reference,
                               double seconds)
{
    fade_in(&memory->hour, clearness, reference, seconds, HOUR_FADE);
    double hours = seconds / 3600, *level = &memory->clear_level;
    *level -= (*level - HAZY_LEVEL) * hours / LEVEL_SINK;
    *level += clamp((mean_or(&memory->hour, 0) - *level) / LEVEL_RISE, 0, FASTEST_RISE) * hours;
}

/* Whether there was daylight just before a reading, as there is not before the day's first. */
static bool follows_daylight(const struct sky *sky)
{
    struct sun before = sun_over_period(sky->time - sky->period, sky->period, sky->site);
    return irradiance_reference(&before) > DIMMEST;
}

/* `seconds` is how long the reading stands for. */
static struct past take_daylight(struct sky_memory *memory, const struct sky *sky, double reference,
                                 double seconds)
{
    double clearness = fmin(fmax(sky->ghi, 0) / reference, BRIGHTEST);
    double change = clearness - mean_or(&memory->recent, clearness);
    if (memory->recent.weight > 0) {
        fade_in(&memory->variability, fabs(change), sqrt(reference), seconds, VARIABILITY_FADE);
        fade_in(&memory->roughness, fabs(clearness - memory->last), 1, seconds, ROUGHNESS_FADE);
    }
    memory->last = clearness;
    fade_in(&memory->recent, clearness, reference, seconds, RECENT_FADE);
    memory->today.sum += clearness * reference * seconds;
    memory->today.weight += reference * seconds;
    if (sky->sun.height > HIGH_SUN)
        follow_clear_level(memory, clearness, reference, seconds);
    /* The roots spread out the small values, which tell a clear sky from a thin cloud. */
    return (struct past){change, sqrt(mean_or(&memory->roughness, 0)),
                         sqrt(mean_or(&memory->variability, 0)), mean_or(&memory->today, clearness),
                         memory->clear_level};
}

static struct past remember(struct sky_memory *memory, const struct sky *sky)
{
    if (!memory->has_reading || sun_sites_differ(sky->site, memory->site))
        *memory = (struct sky_memory){true, sky->site, -INFINITY, .clear_level = FIRST_LEVEL};
    double since = sky->time - memory->time;
    if (since <= 0 || sky->period > SKY_LONGEST_HOURLY)
        return UNKNOWN;
    bool follows_gap = since - sky->period > fmax(LONGEST_GAP, sky->period);
    double day = sun_solar_day(sky->time - sky->period / 2, sky->site.longitude);
    double reference = irradiance_reference(&sky->sun);
    if (day != memory->day)
        memory->today = (struct fading){0};
    memory->day = day;
    memory->time = sky->time;
    if (follows_gap || reference <= DIMMEST)
        forget_hours(memory);
    if (reference <= DIMMEST)
        return UNKNOWN;
    struct past past =
        take_daylight(memory, sky, reference, follows_gap ? fmax(sky->period, 1) : since);
    return follows_gap && follows_daylight(sky) ? UNKNOWN : past;
}

static inline void set(const struct input_columns *columns, enum input input, size_t row,
                       double value)
{
    if (columns->column[input])
        columns->column[input][row] = value;
}

void sky_set_inputs(const struct sky *sky, struct sky_memory *memory,
                    const struct input_columns *columns, size_t row)
{
    const struct sun *sun = &sky->sun;
    set(columns, INPUT_CLEARNESS_INDEX, row, irradiance_clearness(sun, sky->ghi));
    set(columns, INPUT_COS_ZENITH, row, sun->height);
    set(columns, INPUT_SOLAR_TIME, row, sun->solar_time);
    set(columns, INPUT_EXTRATERRESTRIAL, row, sun->normal * sun->cos_zenith);
    set(columns, INPUT_GHI, row, sky->ghi);
    set(columns, INPUT_PERIOD, row, sky->period);
    if (columns->column[INPUT_ADJUSTED_CLEARNESS])
        set(columns, INPUT_ADJUSTED_CLEARNESS, row, irradiance_adjusted_clearness(sun, sky->ghi));
    if (columns->column[INPUT_DECLINATION])
        set(columns, INPUT_DECLINATION, row, asin(sun->sin_declination) * (180 / M_PI));
    if (columns->column[INPUT_DAY_OF_YEAR])
        set(columns, INPUT_DAY_OF_YEAR, row, sun_day_of_year(sky->time - sky->period / 2));

    struct past past = memory ? remember(memory, sky) : UNKNOWN;
    set(columns, INPUT_CLEARNESS_CHANGE, row, past.change);
    set(columns, INPUT_ROUGHNESS, row, past.roughness);
    set(columns, INPUT_VARIABILITY, row, past.variability);
    set(columns, INPUT_DAY_CLEARNESS, row, past.day_clearness);
    set(columns, INPUT_CLEAR_LEVEL, row, past.clear_level);
}
