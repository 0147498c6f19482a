#include "proto/json/document.h"
#include "proto/model/model_json.h"

static json_t *regression_to_json(const struct form *form)
{
    json_t *ranges = json_array(), *parameters = json_object();
    for (size_t i = 0; i < form->inputs.count; i++)
        json_array_append_new(ranges,
                              json_pack("{ss sf sf}", "name", inputs[form->inputs.item[i]].name,
                                        "low", form->low[i], "high", form->high[i]));
    for (size_t i = 0; i < form->parameters.count; i++) {
        const struct parameter *item = &form->parameters.items[i];
        json_object_set_new(parameters, item->name, document_numbers(item->values, item->count));
    }
    return json_pack("{ss so so}", "family", form->family->name, "inputs", ranges, "parameters",
                     parameters);
}

static json_t *form_to_json(const struct form *form)
{
    json_t *json = regression_to_json(form);
    if (form->base)
        json_object_set_new(json, "base", regression_to_json(form->base));
    const struct band *band = &form->band;
    if (band->knots)
        json_object_set_new(json, "band",
                            json_pack("{sf sf so so}", "start", band->start, "step", band->step,
                                      "below", document_numbers(band->below, band->knots), "above",
                                      document_numbers(band->above, band->knots)));
    return json;
}

static json_t *turbine_to_json(const struct turbine *t)
{
    return json_pack(
        "{sf sb sb sf sf sf sf sf so sf sf}", "rated_power_kw", t->rated_power_kw, "rated_is_known",
        t->rated_is_known, "reached_rated", t->reached_rated, "min_power_kw", t->min_power_kw,
        "max_power_kw", t->max_power_kw, "gale_power_kw", t->gale_power_kw, "cut_in_speed",
        t->cut_in_speed, "stop_speed", t->stop_speed, "cut_out_speed",
        document_number(t->cut_out_speed), "min_speed", t->min_speed, "max_speed", t->max_speed);
}

static json_t *training_to_json(const struct training_record *t)
{
    return json_pack("{sI sI ss sI sf sf sf sf sf sb so*}", "rows", (json_int_t)t->rows,
                     "rows_used", (json_int_t)t->rows_used, "data_hash", t->data_hash, "seed",
                     (json_int_t)t->seed, "sse", t->sse, "rmse", t->rmse, "r2", t->r2, "bic",
                     t->bic, "holdout_rmse", t->holdout_rmse, "simulated", t->simulated,
                     "automatic", t->automatic ? json_true() : NULL);
}

static json_t *describe(const struct model *model, json_t *json)
{
    json_t *assets = json_array();
    for (size_t i = 0; i < model->asset_count; i++)
        json_array_append_new(assets, json_string(model->assets[i]));
    json_object_update_new(json, json_pack("{ss ss so sf}", "kind", kind_name(model->kind),
                                           "family", model->forms[0].family->name, "assets", assets,
                                           "period", model->period));
    const struct drift_limits *drift = &model->drift;
    if (model->kind == KIND_WIND)
        json_object_update_new(
            json, json_pack("{so s{sf sf sf}}", "turbine", turbine_to_json(&model->turbine),
                            "drift", "allowance", drift->allowance, "shortfall",
                            drift->limit[DRIFT_SHORTFALL], "excess", drift->limit[DRIFT_EXCESS]));
    if (!isnan(model->site.latitude))
        json_object_set_new(json, "site",
                            json_pack("{sf sf}", "latitude", model->site.latitude, "longitude",
                                      model->site.longitude));
    const struct ring *ring = &model->ring;
    if (ring->correction != RING_NONE)
        json_object_set_new(json, "shadow_ring",
                            json_pack("{ss sf sf sf sf}", "correction",
                                      ring_correction_names[ring->correction], "width", ring->width,
                                      "radius", ring->radius, "cloudy_below", ring->cloudy_below,
                                      "clear_from", ring->clear_from));
    if (model->training.rows)
        json_object_set_new(json, "training", training_to_json(&model->training));
    return json;
}

json_t *model_to_json(const struct model *model)
{
    json_t *json = describe(model, json_pack("{si}", "format", MODEL_FORMAT));
    json_t *forms = json_array();
    for (size_t i = 0; i < model->form_count; i++)
        json_array_append_new(forms, form_to_json(&model->forms[i]));
    json_object_set_new(json, "forms", forms);
    return json;
}

json_t *model_summary(const struct model *model)
{
    json_t *json = describe(model, json_object()), *names = json_array();
    const struct input_list *list = &model->inputs;
    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(names, json_string(inputs[list->item[i]].name));
    json_object_set_new(json, "inputs", names);
    json_object_set_new(json, "provisional", json_boolean(model_is_provisional(model)));
    return json;
}

json_t *model_labels(const size_t counts[LABEL_COUNT])
{
    json_t *labels = json_object();
    for (enum row_label label = 0; label < LABEL_COUNT; label++)
        if (counts[label])
            json_object_set_new(labels, row_label_names[label],
                                json_integer((json_int_t)counts[label]));
    return labels;
}
