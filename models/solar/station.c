#include "models/solar/station.h"

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/solar/clock.h"
#include "models/solar/irradiance.h"
#include "models/training/average.h"
#include "models/training/prepare.h"

static const double CLEARNESS_BIN_WIDTH = 0.05;
static const double LEAST_BAND = 0.02; /* of the fraction: a good pyranometer's uncertainty */

/* When this share of the bright rows is impossible, nothing can be learned from the rest. */
static const double MISPLACED_SHARE = 0.5, BRIGHT = 100;

static const double MOST_INVERTED =
    10; /* rows with far more diffuse than global, for each sunny one */

/* The sunniest month anywhere is under the first, and the dullest over the second. */
static const double MOST_CLEARNESS = 0.95, LEAST_CLEARNESS = 0.05;

enum {
    USUAL_DEGREE = 4,
    ROWS_FOR_LIGHT = 5003 /* a prime, so that the stride is no whole number of hours */
};

static double limit_fraction(const struct model *model, double clearness, double predicted)
{
    (void)model;
    (void)clearness;
    return clamp(predicted, 0, 1);
}

/* Rows of no light at all are left aside, as a dead sensor's. */
static bool check_light(const struct history *history, struct site site, bool is_doubted,
                        const struct error *doubt, struct error *error)
{
    double period = history_period(history, 0), bright = 0, misplaced = 0, light = 0, possible = 0;
    size_t count = history->count < ROWS_FOR_LIGHT ? history->count : ROWS_FOR_LIGHT;
    for (size_t i = 0; i < count; i++) {
        size_t row = i * history->count / count;
        double time = history_value(history, row, FIELD_TIME),
               ghi = history->column[FIELD_GHI][row];
        if (isnan(time) || !(ghi > 0))
            continue;
        struct sun sun = sun_over_period(time, period, site);
        bright += ghi > BRIGHT;
        misplaced += ghi > BRIGHT && ghi > sun.normal * sun.cos_zenith;
        light += fmin(ghi, fields[FIELD_GHI].high);
        possible += sun.normal * sun.cos_zenith;
    }
    if (is_doubted && misplaced > MISPLACED_SHARE * bright)
        return error_fail(error, ERROR_FAILED, "%s", doubt->message);
    return is_doubted ||
           !(light > MOST_CLEARNESS * possible || light < LEAST_CLEARNESS * possible) ||
           error_fail(error, ERROR_FAILED,
                      "ghi averages %.3g%% of the light above the air; check its unit, which is "
                      "taken as a mean in W/m², and the position",
                      100 * light / fmax(possible, 1));
}

static bool check_rows(const struct history *history, struct site site, struct error *error)
{
    double sunny = 0, inverted = 0;
    for (size_t row = 0; row < history->count; row++) {
        struct site own = {history_value(history, row, FIELD_LATITUDE),
                           history_value(history, row, FIELD_LONGITUDE)};
        if (sun_sites_differ(own, site))
            return error_fail(
                error, ERROR_FAILED,
                "its rows are at both %g, %g and %g, %g; give each station an asset of its own",
                site.latitude, site.longitude, own.latitude, own.longitude);
        double ghi = history_value(history, row, FIELD_GHI),
               dhi = history_value(history, row, FIELD_DHI);
        sunny += ghi > 2 * dhi && ghi > BRIGHT;
        inverted += dhi > 2 * ghi && dhi > BRIGHT && ghi > 0;
    }
    return inverted <= MOST_INVERTED * (sunny + 1) ||
           error_fail(error, ERROR_FAILED,
                      "dhi is over twice ghi in %.0f rows, and under half of it in %.0f; are the "
                      "two columns swapped?",
                      inverted, sunny);
}

bool station_settle(const struct history *history, const struct fit_request *request,
                    struct site *site, struct fit_notes *notes, struct error *error)
{
    *site = history_site(history);
    if (isnan(site->latitude) || isnan(site->longitude))
        return error_fail(error, ERROR_USAGE,
                          "a solar model needs the station's position; pass --latitude and "
                          "--longitude, in degrees north and east");
    if (!history->column[FIELD_TIME])
        return error_fail(error, ERROR_FAILED, "a solar model needs a time column");
    if (!check_rows(history, *site, error) || !ring_check(&request->ring, site->latitude, error))
        return false;
    notes->doubts_clock = !clock_agrees(history, *site, &notes->clock);
    return check_light(history, *site, notes->doubts_clock, &notes->clock, error);
}

static enum screening screening_of(const struct fit_request *request)
{
    return !request->clean              ? SCREEN_NOTHING
           : request->cleaning.as_paper ? SCREEN_AS_THESIS
                                        : SCREEN_FULLY;
}

struct screened station_screen(const struct history *history, const struct fit_request *request,
                               struct site site, struct fit_notes *notes)
{
    struct screened screened = screen_history(history, site, &request->ring, screening_of(request));
    notes->distrusts_dni |= screened.distrusts_dni;
    for (size_t row = 0; row < history->count; row++)
        notes->counts[screened.labels[row]]++;
    return screened;
}

static bool average_sound_rows(const struct history *history, const struct fit_request *request,
                               struct site site, struct history *averaged, struct error *error)
{
    bool *is_faulty = request->average > SKY_LONGEST_HOURLY
                          ? screen_find_faults(history, site, &request->ring, screening_of(request))
                          : NULL;
    bool sound = average_history(history, request->average, site, is_faulty, averaged, error);
    free(is_faulty);
    return sound;
}

/* The memory sees every row that it would see in scoring, whether or not it is learned from. */
static void fill_set(const struct history *history, const struct screened *screened,
                     struct training_set *set)
{
    training_set_start(set, KIND_SOLAR, history);
    set->scale = set->inputs.column[INPUT_GHI];
    set->resolution = CLEARNESS_BIN_WIDTH;
    set->usual_degree = USUAL_DEGREE;
    set->least_band = LEAST_BAND;
    set->limit = limit_fraction;
    struct sky_memory memory = {0};
    for (size_t i = 0; i < history->count; i++) {
        const struct sky *sky = &screened->skies[i];
        if (screened->labels[i] == LABEL_NORMAL)
            sky_set_inputs(sky, &memory, &set->inputs,
                           training_set_add(set, history, i, screened_fraction(screened, i)));
        else if (!isnan(sky->ghi))
            sky_set_inputs(sky, &memory, &(struct input_columns){0}, 0);
    }
}

bool station_prepare(const struct history *history, const struct fit_request *request,
                     struct model *model, struct training_set *set, struct fit_notes *notes,
                     struct error *error)
{
    struct history averaged = {0};
    if (!station_settle(history, request, &model->site, notes, error) ||
        (request->average > 0 &&
         !average_sound_rows(history, request, model->site, &averaged, error)))
        return false;
    history = request->average > 0 ? &averaged : history;
    model->ring = request->ring;
    model->period = history_period(history, 0);
    struct screened screened = station_screen(history, request, model->site, notes);
    fill_set(history, &screened, set);
    screened_clear(&screened);
    history_clear(&averaged);
    if (prepare_check_rows(set->inputs.rows, "have sound ghi and dhi under a sun above 10°", error))
        return true;
    if (notes->doubts_clock)
        error_prefix(error, "%s; ", notes->clock.message);
    return false;
}
