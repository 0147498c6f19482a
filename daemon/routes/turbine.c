/* GET /api/v1/assets/{asset}/curve and /wind */
#include "daemon/monitor/recall.h"
#include "daemon/routes/parameters.h"
#include "daemon/routes/routes.h"
#include "models/judge/judge.h"
#include "models/wind/energy.h"
#include "models/wind/survey.h"
#include "proto/json/document.h"

static const double FASTEST_DRAWN = 30; /* m/s */

enum {
    MOST_READINGS =
        500000 /* about a second's work: nine years of ten minutes, or six days of seconds */
};

struct bins {
    struct bin {
        double readings, speed, power;
    } bin[SURVEY_BINS];
};

static bool add_to_bin(void *context, const struct stored_reading *reading)
{
    struct bins *bins = context;
    const struct verdict *verdict = &reading->verdict;
    double speed = reading->values.value[FIELD_WIND_SPEED];
    double power = reading->values.value[FIELD_POWER];
    if (verdict->status == STATUS_ANOMALY || !field_is_possible(FIELD_WIND_SPEED, speed) ||
        !field_is_possible(FIELD_POWER, power) || survey_bin(speed) >= SURVEY_BINS)
        return true;
    struct bin *bin = &bins->bin[survey_bin(speed)];
    bin->readings++;
    bin->speed += speed;
    bin->power += power;
    return true;
}

static json_t *describe_bins(const struct bins *bins)
{
    json_t *list = json_array();
    for (const struct bin *bin = bins->bin; bin < bins->bin + SURVEY_BINS; bin++)
        if (bin->readings > 0)
            json_array_append_new(list, json_pack("{so so sI}", "wind_speed",
                                                  document_rounded(bin->speed / bin->readings, 3),
                                                  "power",
                                                  document_rounded(bin->power / bin->readings, 3),
                                                  "readings", (json_int_t)bin->readings));
    return list;
}

/* Just what /score would say of each speed alone. */
static json_t *describe_points(const struct model *model)
{
    json_t *points = json_array();
    struct readings readings;
    struct verdict verdicts[BATCH_ROWS];
    readings_clear(&readings);
    for (size_t row = 0; model && (double)row * WIND_BIN_WIDTH <= FASTEST_DRAWN; row++) {
        readings_set(&readings, readings_add(&readings), FIELD_WIND_SPEED,
                     (double)row * WIND_BIN_WIDTH);
        verdicts[row] = verdict_unjudged(model);
    }
    judge_rows(&readings, 0, readings.count, NULL, verdicts);
    for (size_t row = 0; row < readings.count; row++) {
        const double *figure = verdicts[row].figure;
        if (!isnan(figure[FIGURE_EXPECTED]))
            json_array_append_new(
                points, json_pack("{sf so so so}", "wind_speed", (double)row * WIND_BIN_WIDTH,
                                  "expected", document_rounded(figure[FIGURE_EXPECTED], 3), "low",
                                  document_rounded(figure[FIGURE_LOW], 3), "high",
                                  document_rounded(figure[FIGURE_HIGH], 3)));
    }
    return points;
}

/* The one that `model` names, or else the asset's own, which may be none. */
static bool find_model(struct errand *errand, const struct catalog *catalog,
                       const struct model **model)
{
    const char *name = parameter_text(errand, "model");
    *model = name ? catalog_resolve(catalog, span_of(name), &errand->error)
                  : catalog_for_asset(catalog, span_of(errand->subject));
    if (*model && (*model)->kind != KIND_WIND)
        return error_fail(&errand->error, ERROR_CONFLICT,
                          "the model %s is solar, and this is for turbines", (*model)->name);
    return *model || !name;
}

static json_t *describe_subject(const struct errand *errand, const struct model *model,
                                struct interval span)
{
    json_t *json =
        json_pack("{ss so so sn sn}", "asset", errand->subject, "from", document_time(span.start),
                  "to", document_time(span.end), "model", "version");
    if (model)
        json_object_update_new(json, json_pack("{ss si sb sf}", "model", model->name, "version",
                                               (int)model->version, "provisional",
                                               model_is_provisional(model), "rated_power",
                                               model->turbine.rated_power_kw));
    return json;
}

static bool show_curve(struct errand *errand, const struct model *model)
{
    struct stored_asset asset;
    struct interval span;
    struct bins bins = {0};
    if (!parameter_span(errand, &span))
        return false;
    if (store_find_asset(errand->store, errand->subject, &asset)) {
        span = store_narrow_span(errand->store, asset.id, span, MOST_READINGS);
        store_each_reading(errand->store, asset.id, span, false, add_to_bin, &bins);
    } else if (!model) {
        return parameter_refuse_asset(errand, errand->subject);
    }
    json_t *json = describe_subject(errand, model, span);
    json_object_update_new(json, json_pack("{so so}", "points", describe_points(model), "measured",
                                           describe_bins(&bins)));
    return errand_answer(errand, json);
}

static json_t *describe_wind(const struct wind_sample *sample, const struct weibull_method *method,
                             const struct model *model)
{
    struct weibull weibull = method->fit(sample, 1);
    struct weibull_measures measures = weibull_measure(weibull, sample);
    struct annual_energy energy = {NAN, NAN, NAN};
    if (model)
        energy = energy_in_year(model, weibull, wind_sample_calm_share(sample));
    return json_pack("{so so sf so so so so so so}", "k", document_number(weibull.k), "c",
                     document_number(weibull.c), "mean_speed", sample->mean, "rmse",
                     document_number(measures.rmse), "r2", document_number(measures.r2),
                     "annual_energy_mwh", document_number(energy.extrapolated_mwh),
                     "measured_energy_mwh", document_number(energy.measured_mwh), "capacity_factor",
                     document_number(energy.capacity_factor), "histogram",
                     document_numbers(sample->frequency, sample->bins));
}

static bool show_wind(struct errand *errand, const struct model *model)
{
    const char *name = parameter_text(errand, "method");
    const struct weibull_method *method = weibull_find_method(name ? name : "mle", &errand->error);
    struct stored_asset asset;
    struct interval span;
    if (!method || !parameter_asset(errand, &asset, &span))
        return false;
    struct history history = {0};
    struct wind_sample sample;
    struct error lack;
    span = store_narrow_span(errand->store, asset.id, span, MOST_READINGS);
    recall_history(errand->store, &asset, span, model, &history);
    bool has_wind = wind_sample_make(&sample, &history, &lack);
    json_t *json = describe_subject(errand, model, span);
    json_object_update_new(json,
                           json_pack("{ss sI sI}", "method", method->name, "rows",
                                     (json_int_t)sample.count, "calms", (json_int_t)sample.calms));
    json_object_update_new(json, has_wind
                                     ? describe_wind(&sample, method, model)
                                     : json_pack("{sn sn ss}", "k", "c", "note", lack.message));
    wind_sample_clear(&sample);
    history_clear(&history);
    return errand_answer(errand, json);
}

static bool with_model(struct errand *errand,
                       bool (*show)(struct errand *errand, const struct model *model))
{
    struct catalog *catalog = registry_acquire(errand->service->registry);
    const struct model *model;
    bool is_shown = find_model(errand, catalog, &model) && show(errand, model);
    catalog_unref(catalog);
    return is_shown;
}

bool route_show_curve(struct errand *errand)
{
    return with_model(errand, show_curve);
}

bool route_show_wind(struct errand *errand)
{
    return with_model(errand, show_wind);
}
