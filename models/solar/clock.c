#include "models/solar/clock.h"

#include <math.h>

#include "base/memory.h"
#include "models/numeric/search.h"
#include "models/solar/sky.h"

enum {
    MOST_ROWS = 3000,
    LEAST_ROWS = 24
};

static const double MINUTE = 60, HOUR = 3600, DAY = SECONDS_IN_DAY;

/*
 * Hills and cloudy afternoons can look like a shift of the first size over a year, the second in a
 * season, and the third in a day.
 */
static const double SHIFT_IN_YEAR = 12 * 60, SHIFT_IN_SEASON = 21 * 60, SHIFT_IN_DAY = 45 * 60;
static const double DAYS_OF_YEAR = 300;

static const double TWILIGHT = 5; /* W/m² */
static const double POLAR = 85;   /* degrees, past which the sun hardly rises or falls in a day */
static const double CLEARLY_BETTER = 0.75; /* the ratio of two costs */

/* Rows spread over the history, and over the hours of the day. */
struct sample {
    struct site site;
    double period, days, clearness;
    size_t count;
    double time[MOST_ROWS], ghi[MOST_ROWS];
};

enum season {
    WHOLE_YEAR,
    NORTHERN_SUMMER,
    NORTHERN_WINTER
};

/* Every country's summer time covers one of these, and none of the other. */
static bool is_in_season(double time, enum season season)
{
    double day = sun_day_of_year(time);
    return season == WHOLE_YEAR ||
           (season == NORTHERN_SUMMER ? day > 100 && day < 245 : day > 312 || day < 50);
}

static double above_air(const struct sample *sample, size_t i, double shift)
{
    struct sun sun = sun_over_period(sample->time[i] + shift, sample->period, sample->site);
    return sun.normal * sun.cos_zenith;
}

static void take_sample(struct sample *sample, const struct history *history, enum season season)
{
    size_t *rows = memory_array(history->count, sizeof *rows), count = 0;
    for (size_t row = 0; row < history->count; row++) {
        double time = history_value(history, row, FIELD_TIME);
        if (!isnan(time + history_value(history, row, FIELD_GHI)) && is_in_season(time, season))
            rows[count++] = row;
    }
    sample->count = count < MOST_ROWS ? count : MOST_ROWS;
    sample->days = 0;
    double light = 0, possible = 0, last_day = NAN;
    for (size_t i = 0; i < sample->count; i++) {
        /* An even stride could keep meeting the same hours. */
        double jitter = count > MOST_ROWS ? fmod((double)i * 0.618034, 1) : 0;
        size_t row = rows[(size_t)(((double)i + jitter) * (double)count / (double)sample->count)];
        sample->time[i] = history->column[FIELD_TIME][row];
        light += sample->ghi[i] = fmax(history->column[FIELD_GHI][row], 0);
        possible += above_air(sample, i, 0);
        sample->days += floor(sample->time[i] / DAY) != last_day && sample->ghi[i] > TWILIGHT;
        last_day = sample->ghi[i] > TWILIGHT ? floor(sample->time[i] / DAY) : last_day;
    }
    sample->clearness = possible > light ? light / possible : 0.5;
    free(rows);
}

/* In logarithms, dawn and dusk count for much more than clouds do. */
static double misfit(const double *shift, void *context)
{
    const struct sample *sample = context;
    double sum = 0;
    for (size_t i = 0; i < sample->count; i++) {
        double miss = log((sample->ghi[i] + TWILIGHT) /
                          (sample->clearness * above_air(sample, i, *shift) + TWILIGHT));
        sum += miss * miss;
    }
    return sum;
}

/* The seconds to add to each time, or NaN if the rows cannot tell. */
static double find_shift(struct sample *sample)
{
    if (sample->count < LEAST_ROWS || sample->days == 0 || sample->period > SKY_LONGEST_HOURLY ||
        fabs(sample->site.latitude) > POLAR)
        return NAN;
    double shift;
    search_line(&(struct search){1, {-DAY / 2}, {DAY / 2}, misfit, sample}, &shift);
    return shift;
}

static double least_shift(const struct sample *sample)
{
    return sample->days >= DAYS_OF_YEAR ? SHIFT_IN_YEAR
                                        : fmax(SHIFT_IN_SEASON, SHIFT_IN_DAY / sqrt(sample->days));
}

static bool is_near(const struct sample *sample, double shift, double explained)
{
    double miss = fabs(remainder(shift - explained, DAY));
    return miss < 1.5 * least_shift(sample) && miss < fabs(shift) / 2;
}

static void explain(const struct sample *sample, double shift, struct error *doubt)
{
    char causes[ERROR_MESSAGE_SIZE] = "";
    bool is_mirrored = is_near(sample, shift, -2 * sample->site.longitude / 360 * DAY);
    if (is_mirrored)
        text_list_add(causes, sizeof causes, "the sign of the longitude is wrong (--longitude %g)",
                      -sample->site.longitude);
    for (int halves = -2; halves <= 2; halves++)
        if (is_near(sample, shift, halves * sample->period / 2))
            text_list_add(causes, sizeof causes, "%sthe timestamp convention is wrong (--stamp %s)",
                          *causes ? "or " : "",
                          halves == 2   ? "start"
                          : halves == 1 ? "middle"
                                        : "end");
    double zone = round(shift / HOUR) * HOUR;
    zone = is_near(sample, shift, zone) ? zone : round(shift / (HOUR / 2)) * HOUR / 2;
    if (is_near(sample, shift, zone))
        text_list_add(causes, sizeof causes,
                      "%sthe time zone is %g h %s of the one taken (--timezone)",
                      *causes ? "or " : "", fabs(zone) / HOUR, zone > 0 ? "west" : "east");
    error_set(doubt, ERROR_FAILED,
              "daylight comes %.0f minutes %s than the sun does at this position; %s%s%s",
              fabs(shift) / MINUTE, shift > 0 ? "earlier" : "later",
              *causes ? "it looks as if " : "",
              *causes ? causes
                      : "check the time zone (--timezone), the timestamp convention (--stamp) and "
                        "the longitude",
              *causes && !is_mirrored ? ", unless the position is wrong" : "");
}

static bool keeps_one_offset(struct sample *sample, const struct history *history,
                             struct error *doubt)
{
    take_sample(sample, history, NORTHERN_SUMMER);
    double summer = find_shift(sample), room = least_shift(sample);
    take_sample(sample, history, NORTHERN_WINTER);
    double apart = fabs(remainder(summer - find_shift(sample), DAY));
    return !(apart > 2 * fmax(room, least_shift(sample))) ||
           error_fail(doubt, ERROR_FAILED,
                      "the clock moves by %.0f minutes between summer and winter; if it follows "
                      "summer time, name its time "
                      "zone, as in --timezone Europe/Berlin, and if not, give its offset",
                      apart / MINUTE);
}

static bool is_right_way_up(struct sample *sample, double shift, struct error *doubt)
{
    double own = misfit(&shift, sample);
    sample->site.latitude *= -1;
    double mirrored = misfit(&shift, sample);
    sample->site.latitude *= -1;
    const double least_days = 20;
    return sample->days < least_days || mirrored >= CLEARLY_BETTER * own ||
           error_fail(doubt, ERROR_FAILED,
                      "the seasons are those of the other hemisphere; it looks as if the sign of "
                      "the latitude is wrong (--latitude %g)",
                      -sample->site.latitude);
}

bool clock_agrees(const struct history *history, struct site site, struct error *doubt)
{
    struct sample *sample = memory_array(1, sizeof *sample);
    sample->site = site;
    sample->period = history_period(history, 0);
    take_sample(sample, history, WHOLE_YEAR);
    double shift = find_shift(sample);
    bool agrees = is_right_way_up(sample, isnan(shift) ? 0 : shift, doubt);
    if (agrees && fabs(shift) >= least_shift(sample)) {
        explain(sample, shift, doubt);
        agrees = false;
    }
    struct error seasonal;
    if (!keeps_one_offset(sample, history, &seasonal)) {
        *doubt = seasonal;
        agrees = false;
    }
    free(sample);
    return agrees;
}
