#include "proto/plot/curve.h"

#include "models/judge/judge.h"
#include "models/wind/survey.h"
#include "proto/json/document.h"

static const double FASTEST_DRAWN = 30; /* m/s */
static const double CLEARNESS_STEP = 0.02, CLEAREST_DRAWN = 0.85;
static const double EQUINOX = 1710892800; /* the start of 20 March 2024 */
static const struct site USUAL_SITE = {40, 0};

static void fill_sky(const struct model *model, struct readings *readings)
{
    struct site site = isnan(model->site.latitude) ? USUAL_SITE : model->site;
    double middle = model->period < SECONDS_IN_DAY ? 10.5 * 3600 : SECONDS_IN_DAY / 2.0;
    double end = EQUINOX + sun_solar_midnight(site.longitude) + middle + model->period / 2;
    struct sun sun = sun_over_period(end, model->period, site);
    for (size_t step = 1; (double)step * CLEARNESS_STEP <= CLEAREST_DRAWN; step++) {
        size_t row = readings_add(readings);
        readings_set(readings, row, FIELD_TIME, end);
        readings_set(readings, row, FIELD_PERIOD, model->period);
        readings_set(readings, row, FIELD_LATITUDE, site.latitude);
        readings_set(readings, row, FIELD_LONGITUDE, site.longitude);
        readings_set(readings, row, FIELD_GHI,
                     (double)step * CLEARNESS_STEP * sun.normal * sun.cos_zenith);
    }
}

json_t *curve_describe(const struct model *model)
{
    json_t *points = json_array();
    struct readings readings;
    struct verdict verdicts[BATCH_ROWS];
    readings_clear(&readings);
    bool is_wind = model && model->kind == KIND_WIND;
    for (size_t row = 0; is_wind && (double)row * WIND_BIN_WIDTH <= FASTEST_DRAWN; row++)
        readings_set(&readings, readings_add(&readings), FIELD_WIND_SPEED,
                     (double)row * WIND_BIN_WIDTH);
    if (model && !is_wind)
        fill_sky(model, &readings);
    for (size_t row = 0; row < readings.count; row++)
        verdicts[row] = verdict_unjudged(model);
    judge_rows(&readings, 0, readings.count, NULL, verdicts);
    for (size_t row = 0; row < readings.count; row++) {
        const double *figure = verdicts[row].figure;
        double input =
            is_wind ? readings.value[FIELD_WIND_SPEED][row] : figure[FIGURE_CLEARNESS_INDEX];
        double whole = is_wind ? 1 : readings.value[FIELD_GHI][row];
        if (!isnan(figure[FIGURE_EXPECTED] + input))
            json_array_append_new(
                points, json_pack("{so so so so}", is_wind ? "wind_speed" : "clearness_index",
                                  document_rounded(input, 3), "expected",
                                  document_rounded(figure[FIGURE_EXPECTED] / whole, 3), "low",
                                  document_rounded(figure[FIGURE_LOW] / whole, 3), "high",
                                  document_rounded(figure[FIGURE_HIGH] / whole, 3)));
    }
    return points;
}
