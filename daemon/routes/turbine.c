/* GET /api/v1/assets/{asset}/curve and /wind */
#include "daemon/monitor/recall.h"
#include "daemon/routes/parameters.h"
#include "daemon/routes/routes.h"
#include "models/wind/survey.h"
#include "proto/json/document.h"
#include "proto/plot/curve.h"
#include "proto/plot/wind.h"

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
        span = store_narrow_span(errand->store, asset.id, span, ROUTE_MOST_READINGS);
        struct skim skim = {FIELD_BIT(FIELD_WIND_SPEED) | FIELD_BIT(FIELD_POWER),
                            .has_judgement = true};
        store_skim_readings(errand->store, asset.id, span, skim, add_to_bin, &bins);
    } else if (!model) {
        return parameter_refuse_asset(errand, errand->subject);
    }
    json_t *json = describe_subject(errand, model, span);
    json_object_update_new(json, json_pack("{so so}", "points", curve_describe(model), "measured",
                                           describe_bins(&bins)));
    return errand_answer(errand, json);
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
    span = store_narrow_span(errand->store, asset.id, span, ROUTE_MOST_READINGS);
    recall_history(errand->store, &asset, span, model,
                   FIELD_BIT(FIELD_WIND_SPEED) | FIELD_BIT(FIELD_WIND_DIRECTION), &history);
    json_t *json = describe_subject(errand, model, span);
    json_object_update_new(json, wind_describe(&history, method, model));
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
