/* From a station's history to the rows to learn the diffuse fraction from. */
#include "models/training/prepare.h"
#include "models/numeric/statistics.h"
#include "models/solar/irradiance.h"

static const double CLEARNESS_BIN_WIDTH = 0.05;
static const double LEAST_BAND = 0.02; /* of the fraction: a good pyranometer's uncertainty */

/* The three components must agree within this share of global, plus an offset in W/m². */
static const double CLOSURE_SHARE = 0.08, CLOSURE_OFFSET = 10;

/* When this share of the bright rows is impossible, the sun is not where the file says. */
static const double MISPLACED_SHARE = 0.1, BRIGHT = 100;

enum {
    USUAL_DEGREE = 4
};

static double limit_fraction(const struct model *model, double clearness, double predicted)
{
    (void)model;
    (void)clearness;
    return clamp(predicted, 0, 1);
}

static enum row_label screen(const struct sun *sun, double ghi, double dhi, double dni)
{
    if (!irradiance_is_possible(sun, ghi) || irradiance_diffuse_is_impossible(sun, ghi, dhi) ||
        irradiance_clearness(sun, ghi) > 1)
        return LABEL_SENSOR_FAULT;
    if (irradiance_shows_tracker_fault(sun, ghi, dhi))
        return LABEL_TRACKER_FAULT;
    if (fabs(dhi + dni * sun->cos_zenith - ghi) > CLOSURE_SHARE * ghi + CLOSURE_OFFSET)
        return LABEL_SENSOR_FAULT;
    return LABEL_NORMAL;
}

static bool settle_site(const struct history *history, struct model *model, struct error *error)
{
    model->site.latitude = history_first(history, FIELD_LATITUDE);
    model->site.longitude = history_first(history, FIELD_LONGITUDE);
    if (isnan(model->site.latitude) || isnan(model->site.longitude))
        return error_fail(error, ERROR_USAGE,
                          "a solar model needs the station's position; pass --latitude and "
                          "--longitude, in degrees north and east");
    return history->column[FIELD_TIME] ||
           error_fail(error, ERROR_FAILED, "a solar model needs a time column");
}

bool prepare_solar(const struct history *history, const struct fit_request *request,
                   struct model *model, struct training_set *set, enum row_label *labels,
                   struct error *error)
{
    training_set_start(set, KIND_SOLAR, history);
    if (!settle_site(history, model, error))
        return false;
    double bright = 0, misplaced = 0;
    for (size_t i = 0; i < history->count; i++) {
        labels[i] = prepare_label(
            history, i, FIELD_BIT(FIELD_TIME) | FIELD_BIT(FIELD_GHI) | FIELD_BIT(FIELD_DHI));
        if (labels[i] != LABEL_NORMAL)
            continue;
        double ghi = history->column[FIELD_GHI][i], dhi = history->column[FIELD_DHI][i];
        double period = history_value(history, i, FIELD_PERIOD);
        struct sun sun =
            sun_over_period(history->column[FIELD_TIME][i], isnan(period) ? model->period : period,
                            model->site.latitude, model->site.longitude);
        bright += ghi > BRIGHT;
        misplaced += ghi > BRIGHT && ghi > sun.normal * sun.cos_zenith;
        if (!irradiance_can_be_judged(&sun))
            labels[i] = LABEL_LOW_SUN;
        else if (request->clean || ghi <= 0)
            labels[i] = screen(&sun, ghi, dhi, history_value(history, i, FIELD_DNI));
        if (labels[i] != LABEL_NORMAL)
            continue;
        size_t row = training_set_add(set, history, i, clamp(dhi / ghi, 0, 1));
        set->inputs.column[INPUT_CLEARNESS_INDEX][row] = irradiance_clearness(&sun, ghi);
        set->inputs.column[INPUT_COS_ZENITH][row] = sun.height;
    }
    if (misplaced > MISPLACED_SHARE * bright)
        return error_fail(error, ERROR_FAILED,
                          "%.0f%% of the bright rows have more light than the sun could give then; "
                          "check --timezone, --stamp, and the signs of latitude and longitude",
                          100 * misplaced / bright);
    set->resolution = CLEARNESS_BIN_WIDTH;
    set->usual_degree = USUAL_DEGREE;
    set->least_band = LEAST_BAND;
    set->limit = limit_fraction;
    return prepare_check_rows(set->inputs.rows, "have sound ghi and dhi under a sun above 10°",
                              error);
}
