#include "models/wind/survey.h"

#include <math.h>

#include "base/memory.h"
#include "models/numeric/groups.h"
#include "models/numeric/statistics.h"
#include "models/wind/cut_out.h"

enum {
    LEAST_ROWS_IN_BIN = 5,
    LEAST_BINS = 4,
    STRAY_THINNESS = 5,
    /* Past these, evenly spaced rows stand for the rest. */
    AMPLE_ROWS_IN_BIN = 400,
    AMPLE_ROWS = 10000,
};

/* Shares of the top of the curve. */
static const double FLAT_TOP = 0.97;
static const double PAST_CUT_IN = 0.02, STRAY_MARGIN = 0.05;
static const double SLOPE_FROM = 0.2, SLOPE_TO = 0.8;
static const double STEEPEST_FALL = 0.1; /* from one bin to the next */
static const double LEAST_RISE = 0.3;    /* from the calmest bin; less is not a power curve */

static const double LEAST_TOP = 0.01; /* of a given rating, even in light wind */

/* m/s */
static const double FLAT_TOP_LENGTH = 1.5;
static const double LEAST_CUT_IN = 1.25; /* power in less wind than this is a dead anemometer */
static const double LEAST_SCATTER = 0.1;
static const double LONGEST_START_UP = 3; /* this far past cut-in, any turbine runs */

/*
 * A far row is this many deviations along the speed axis from the curve, and this share of
 * rated.
 */
static const double FAR_REACH = 4, FAR_MARGIN = 0.05;

struct bin {
    double speed, median, upper;
    size_t rows;
};

/*
 * Summarises each bin that has rows enough. Once a bin shows power, rows without it are left out of
 * the later ones, so that a long outage cannot become the median.
 */
static size_t summarise(const struct wind_rows *rows, const struct groups *groups, double no_power,
                        struct bin *bins)
{
    double *speeds = memory_array(2 * rows->count, sizeof *speeds), *powers = speeds + rows->count;
    size_t count = 0;
    bool running = false;
    for (size_t bin = 0; bin < SURVEY_BINS; bin++) {
        size_t taken = 0,
               stride = 1 + (groups->start[bin + 1] - groups->start[bin]) / AMPLE_ROWS_IN_BIN;
        for (size_t member = groups->start[bin]; member < groups->start[bin + 1];
             member += stride) {
            size_t i = groups->rows[member];
            if (rows->power[i] > no_power ? rows->speed[i] < LEAST_CUT_IN : running)
                continue;
            speeds[taken] = rows->speed[i];
            powers[taken++] = rows->power[i];
        }
        if (taken < LEAST_ROWS_IN_BIN)
            continue;
        bins[count] = (struct bin){statistics_quantile(speeds, taken, 0.5),
                                   statistics_quantile(powers, taken, 0.5),
                                   statistics_quantile(powers, taken, 0.75), taken * stride};
        running |= bins[count++].upper > no_power;
    }
    free(speeds);
    return count;
}

/* The upper quartile stands above curtailment and below spikes. */
static double top_of(const struct bin *bins, size_t count)
{
    double top = 0;
    for (size_t i = 0; i < count; i++)
        top = fmax(top, bins[i].upper);
    return top;
}

/* Stray rows can make a thin bin of their own where the turbine has none, high above its curve. */
static size_t drop_stray_bins(struct bin *bins, size_t count)
{
    double margin = STRAY_MARGIN * top_of(bins, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        bool is_stray = false;
        for (size_t later = i + 1; later < count; later++)
            is_stray |= bins[later].rows >= STRAY_THINNESS * bins[i].rows &&
                        bins[later].upper < bins[i].median - margin;
        if (!is_stray)
            bins[kept++] = bins[i];
    }
    return kept;
}

/* The level at which the curve goes flat, or NaN if it is still rising. */
static double find_flat_top(const struct bin *bins, size_t count)
{
    double top = top_of(bins, count), levels[SURVEY_BINS], first = NAN, last = NAN;
    size_t flat = 0;
    for (size_t i = 0; i < count; i++) {
        if (bins[i].upper < FLAT_TOP * top)
            continue;
        first = flat ? first : bins[i].speed;
        last = bins[i].speed;
        levels[flat++] = bins[i].upper;
    }
    /* A bin's median speed lies up to half a bin from its centre. */
    bool is_flat = last - first >= FLAT_TOP_LENGTH - WIND_BIN_WIDTH / 2;
    return is_flat ? statistics_quantile(levels, flat, 0.5) : NAN;
}

double survey_speed_at(const struct survey *survey, double power)
{
    size_t i = 1;
    while (i + 1 < survey->points && survey->power[i] < power)
        i++;
    return statistics_interpolate(survey->power + i - 1, survey->speed + i - 1, 2, power);
}

static double measure_scatter(const struct survey *survey, const struct wind_rows *rows)
{
    double top = survey->peak;
    double *offsets = memory_array(rows->count, sizeof *offsets);
    size_t count = 0;
    for (size_t i = 0; i < rows->count; i += 1 + rows->count / AMPLE_ROWS)
        if (rows->power[i] >= SLOPE_FROM * top && rows->power[i] <= SLOPE_TO * top)
            offsets[count++] = rows->speed[i] - survey_speed_at(survey, rows->power[i]);
    /* Curtailed rows lie to the right of the curve and can outnumber the rest: trust the left. */
    size_t left = 0;
    for (size_t i = 0; i < count; i++)
        if (offsets[i] <= 0)
            offsets[left++] = offsets[i];
    double scatter = left ? statistics_robust_scale(offsets, left) : 0;
    free(offsets);
    return fmax(scatter, LEAST_SCATTER);
}

bool survey_check_speed(double half_power_speed, struct error *error)
{
    return half_power_speed <= MOST_HALF_POWER_SPEED ||
           error_fail(
               error, ERROR_FAILED,
               "the curve reaches half power only at %.0f m/s; check the unit of wind speed, "
               "and name it in the header, as in \"wind_speed (km/h)\"",
               half_power_speed);
}

bool survey_check_rating(const struct turbine *turbine, double top, double flat_top, double given,
                         struct error *error)
{
    if (turbine_is_impossible(turbine, top) || flat_top < SLOPE_FROM * given ||
        top < LEAST_TOP * given)
        return error_fail(error, ERROR_FAILED,
                          "the curve tops out at %g kW, which does not fit a rated power of %g kW; "
                          "check the unit of power",
                          top, given);
    return true;
}

static bool settle_rating(struct turbine *turbine, const struct bin *bins, size_t count,
                          double given, struct error *error)
{
    double top = top_of(bins, count), flat_top = find_flat_top(bins, count);
    turbine->rated_is_known = !isnan(given) || !isnan(flat_top);
    turbine->rated_power_kw = !isnan(given) ? given : !isnan(flat_top) ? flat_top : top;
    turbine->reached_rated = !isnan(flat_top) || top >= FLAT_TOP * given;
    return survey_check_rating(turbine, top, flat_top, given, error);
}

/* The last bin before the turbine begins to run. Some files hold no calm rows, and so never show
 * it. */
static double find_cut_in(const struct bin *bins, size_t count, double no_power)
{
    size_t idle = 0;
    while (idle < count && bins[idle].upper <= no_power)
        idle++;
    return idle ? bins[idle - 1].speed : fmin(bins[0].speed, TURBINE_USUAL_CUT_IN);
}

static void settle_speeds(struct survey *survey, const struct wind_rows *rows,
                          const struct bin *bins, const struct nameplate *nameplate)
{
    struct turbine *turbine = &survey->turbine;
    double no_power = turbine_no_power(turbine);
    double seen = find_cut_in(bins, survey->points, no_power);
    turbine->cut_in_speed = isnan(nameplate->cut_in_speed) ? seen : nameplate->cut_in_speed;
    turbine->cut_out_speed =
        isnan(nameplate->cut_out_speed) ? cut_out_find(rows, no_power) : nameplate->cut_out_speed;
    double surely_running =
        survey_speed_at(survey, PAST_CUT_IN * turbine->rated_power_kw) + 2 * survey->scatter;
    turbine->stop_speed =
        clamp(surely_running, turbine->cut_in_speed, turbine->cut_in_speed + LONGEST_START_UP);
}

/* A stall or a storm control brings all of a bin's rows down a little at a time. Faults do not. */
static void trace_curve(struct survey *survey, const struct bin *bins, size_t count)
{
    *survey = (struct survey){.points = count};
    double top = top_of(bins, count);
    for (size_t i = 0; i < count; i++) {
        double before = i ? survey->power[i - 1] : 0;
        bool falls = survey->peak >= SLOPE_TO * top && bins[i].upper < FLAT_TOP * survey->peak &&
                     bins[i].median >= before - STEEPEST_FALL * top;
        survey->speed[i] = bins[i].speed;
        survey->power[i] = falls ? bins[i].median : fmax(bins[i].median, before);
        survey->peak = fmax(survey->peak, survey->power[i]);
    }
}

bool survey_make(struct survey *survey, const struct wind_rows *rows,
                 const struct nameplate *nameplate, struct error *error)
{
    struct bin bins[SURVEY_BINS];
    /* One more group takes the speeds that are past every bin. */
    struct groups groups =
        groups_make(rows->speed, rows->count, -WIND_BIN_WIDTH / 2, WIND_BIN_WIDTH, SURVEY_BINS + 1);
    size_t count = summarise(rows, &groups, INFINITY, bins);
    count = summarise(rows, &groups, TURBINE_NO_POWER * top_of(bins, count), bins);
    groups_free(&groups);
    count = drop_stray_bins(bins, count);
    if (count < LEAST_BINS)
        return error_fail(error, ERROR_FAILED,
                          "the wind varies too little: a curve needs %d rows in each of %d bins of "
                          "%g m/s",
                          LEAST_ROWS_IN_BIN, LEAST_BINS, WIND_BIN_WIDTH);
    trace_curve(survey, bins, count);
    double top = top_of(bins, count);
    if (survey->peak - survey->power[0] <= LEAST_RISE * top)
        return error_fail(error, ERROR_FAILED,
                          "power does not rise with wind speed; check which columns were taken");
    if (survey->peak > top / 2 && !survey_check_speed(survey_speed_at(survey, top / 2), error))
        return false;
    if (!settle_rating(&survey->turbine, bins, count, nameplate->rated_power_kw, error))
        return false;
    double last = survey->power[count - 1], rated = survey->turbine.rated_power_kw;
    survey->turbine.gale_power_kw = last < TURBINE_FULL_POWER * survey->peak ? last : rated;
    survey->scatter = measure_scatter(survey, rows);
    settle_speeds(survey, rows, bins, nameplate);
    return true;
}

static double power_at(const struct survey *survey, double speed)
{
    return statistics_interpolate(survey->speed, survey->power, survey->points, speed);
}

/* Reaching along the speed axis makes the fence wide on the slope and tight on the flats. */
int survey_side(const struct survey *survey, double speed, double power)
{
    double reach = FAR_REACH * survey->scatter,
           margin = FAR_MARGIN * survey->turbine.rated_power_kw;
    bool is_past_curve =
        !survey->turbine.reached_rated && speed + reach > survey->speed[survey->points - 1];
    double least = speed - reach < survey->speed[0] ? 0 : power_at(survey, speed - reach);
    double most = is_past_curve ? 2 * survey->peak : power_at(survey, speed + reach);
    double own = power_at(survey, speed);
    return (power > fmax(fmax(least, most), own) + margin) -
           (power < fmin(fmin(least, most), own) - margin);
}

bool survey_has_fallen_to(const struct survey *survey, double speed, double power)
{
    double own = power_at(survey, speed);
    return speed > survey_speed_at(survey, survey->peak) && own < FLAT_TOP * survey->peak &&
           power >= own - FAR_MARGIN * survey->peak;
}

bool survey_is_on_slope(const struct survey *survey, double speed)
{
    double share = power_at(survey, speed) / survey->peak;
    return share >= SLOPE_FROM && share <= SLOPE_TO;
}
