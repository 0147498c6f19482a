#include <string.h>

#include "base/memory.h"
#include "proto/model/model_json.h"

#define invalid(error, ...) error_fail(error, ERROR_FAILED, __VA_ARGS__)

/* json_unpack() with its complaint as the error. `part` names the value. */
static bool unpack(json_t *json, const char *part, struct error *error, const char *format, ...)
{
    json_error_t complaint;
    va_list arguments;
    va_start(arguments, format);
    int result = json_vunpack_ex(json, &complaint, 0, format, arguments);
    va_end(arguments);
    return result == 0 || invalid(error, "%s: %s", part, json ? complaint.text : "it is missing");
}

static bool read_numbers(const json_t *array, const char *name, double *values, struct error *error)
{
    bool sound = json_is_array(array);
    for (size_t i = 0; sound && i < json_array_size(array); i++) {
        sound = json_is_number(json_array_get(array, i));
        values[i] = json_number_value(json_array_get(array, i));
    }
    return sound || invalid(error, "\"%s\" must be an array of numbers", name);
}

static bool read_band(json_t *json, struct band *band, struct error *error)
{
    json_t *below, *above;
    if (!unpack(json, "band", error, "{sF sF so so}", "start", &band->start, "step", &band->step,
                "below", &below, "above", &above))
        return false;
    band->knots = json_array_size(below);
    if (!band->knots || band->knots != json_array_size(above) || band->step <= 0)
        return invalid(error, "a band needs a positive step, and as many widths below as above");
    band->below = memory_array(band->knots, sizeof(double));
    band->above = memory_array(band->knots, sizeof(double));
    if (!read_numbers(below, "below", band->below, error) ||
        !read_numbers(above, "above", band->above, error))
        return false;
    for (size_t i = 0; i < band->knots; i++)
        if (band->below[i] <= 0 || band->above[i] <= 0)
            return invalid(error, "a band's widths must be positive");
    return true;
}

static bool read_inputs(const json_t *array, const struct model *model, struct form *form,
                        struct error *error)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        const char *name;
        double low, high;
        if (!unpack(json_array_get(array, i), "input", error, "{ss sF sF}", "name", &name, "low",
                    &low, "high", &high))
            return false;
        enum input input = input_find(span_of(name));
        if (input == INPUT_NONE || !(inputs[input].kinds & model->kind))
            return invalid(error, "\"%s\" is not an input of a %s model", name,
                           kind_name(model->kind));
        if (input_list_has(&form->inputs, input) || low > high)
            return invalid(error, "input %s is repeated, or its range is backwards", name);
        form->low[i] = low;
        form->high[i] = high;
        form->inputs.item[form->inputs.count++] = input;
    }
    enum input main_input = input_main(model->kind);
    return (form->inputs.count && form->inputs.item[0] == main_input) ||
           invalid(error, "the first input must be %s", inputs[main_input].name);
}

static bool read_regression(json_t *json, const struct model *model, struct form *form,
                            struct error *error)
{
    const char *family, *key;
    json_t *ranges, *parameters, *values;
    if (!unpack(json, "form", error, "{ss so so}", "family", &family, "inputs", &ranges,
                "parameters", &parameters))
        return false;
    form->family = family_find(family);
    if (!form->family)
        return invalid(error, "unknown family \"%s\"", family);
    json_object_foreach(parameters, key, values)
    {
        if (!read_numbers(values, key,
                          parameters_add(&form->parameters, key, json_array_size(values)), error))
            return false;
    }
    return read_inputs(ranges, model, form, error) && form_load(form, error);
}

static bool read_form(json_t *json, const struct model *model, struct form *form,
                      struct error *error)
{
    json_t *band = json_object_get(json, "band"), *base = json_object_get(json, "base");
    if (!read_regression(json, model, form, error) ||
        (band && !read_band(band, &form->band, error)))
        return false;
    if (!base)
        return true;
    form->base = memory_array(1, sizeof *form->base);
    return read_regression(base, model, form->base, error) &&
           ((input_list_contains(&form->inputs, &form->base->inputs) &&
             !json_object_get(base, "base")) ||
            invalid(error, "a base has only inputs of its form, and no base of its own"));
}

static bool read_forms(const json_t *array, struct model *model, struct error *error)
{
    size_t count = json_array_size(array);
    if (count < 1 || count > MAX_FORMS)
        return invalid(error, "\"forms\" must be an array of 1 to %d forms", MAX_FORMS);
    for (size_t i = 0; i < count; i++) {
        struct form form = {0};
        if (!read_form(json_array_get(array, i), model, &form, error)) {
            form_clear(&form);
            error_prefix(error, "form %zu: ", i + 1);
            return false;
        }
        model_add_form(model, &form);
    }
    const struct input_list *last = &model->forms[count - 1].inputs;
    for (size_t i = 1; i < last->count; i++)
        if (inputs[last->item[i]].source != SOURCE_SUN)
            return invalid(error, "the last form must do without %s, which a reading may lack",
                           inputs[last->item[i]].name);
    return true;
}

static bool read_assets(const json_t *array, struct model *model, struct error *error)
{
    if (!json_is_array(array))
        return invalid(error, "\"assets\" must be an array");
    for (size_t i = 0; i < json_array_size(array); i++) {
        const char *asset = json_string_value(json_array_get(array, i));
        const char *fault = asset ? asset_name_fault(span_of(asset)) : "must be text";
        if (fault)
            return invalid(error, "asset %zu %s", i + 1, fault);
        model_add_asset(model, asset);
    }
    return true;
}

static bool read_turbine(json_t *json, struct turbine *t, struct error *error)
{
    int known, reached;
    json_t *cut_out;
    t->gale_power_kw = NAN;
    if (!unpack(json, "turbine", error, "{sF sb sb sF sF s?F sF sF so sF sF}", "rated_power_kw",
                &t->rated_power_kw, "rated_is_known", &known, "reached_rated", &reached,
                "min_power_kw", &t->min_power_kw, "max_power_kw", &t->max_power_kw, "gale_power_kw",
                &t->gale_power_kw, "cut_in_speed", &t->cut_in_speed, "stop_speed", &t->stop_speed,
                "cut_out_speed", &cut_out, "min_speed", &t->min_speed, "max_speed", &t->max_speed))
        return false;
    t->gale_power_kw = isnan(t->gale_power_kw) ? t->rated_power_kw : t->gale_power_kw;
    t->rated_is_known = known;
    t->reached_rated = reached;
    t->cut_out_speed = json_is_null(cut_out) ? NAN : json_number_value(cut_out);
    bool powers_fit = t->rated_power_kw > 0 && t->max_power_kw > 0 && t->min_power_kw <= 0 &&
                      field_is_possible(FIELD_POWER, t->rated_power_kw) &&
                      field_is_possible(FIELD_POWER, t->max_power_kw - t->min_power_kw);
    bool speeds_fit = t->cut_in_speed >= 0 && t->stop_speed >= t->cut_in_speed &&
                      !(t->cut_out_speed <= t->cut_in_speed) && t->min_speed <= t->max_speed;
    return (powers_fit && speeds_fit) ||
           invalid(error, "turbine: its %s are out of range or out of order",
                   powers_fit ? "speeds" : "powers");
}

static bool read_drift(json_t *json, struct drift_limits *drift, struct error *error)
{
    double *limit = drift->limit;
    if (!unpack(json, "drift", error, "{sF sF sF}", "allowance", &drift->allowance, "shortfall",
                &limit[DRIFT_SHORTFALL], "excess", &limit[DRIFT_EXCESS]))
        return false;
    return (drift->allowance > 0 && limit[DRIFT_SHORTFALL] > 0 && limit[DRIFT_EXCESS] > 0) ||
           invalid(error, "drift: its figures must be positive");
}

static bool read_site(json_t *json, struct site *site, struct error *error)
{
    if (!unpack(json, "site", error, "{sF sF}", "latitude", &site->latitude, "longitude",
                &site->longitude))
        return false;
    return (field_is_possible(FIELD_LATITUDE, site->latitude) &&
            field_is_possible(FIELD_LONGITUDE, site->longitude)) ||
           invalid(error, "site: the position is not on Earth");
}

static bool read_ring(json_t *json, struct model *model, struct error *error)
{
    struct ring *ring = &model->ring;
    const char *correction;
    if (!unpack(json, "shadow_ring", error, "{ss sF sF sF sF}", "correction", &correction, "width",
                &ring->width, "radius", &ring->radius, "cloudy_below", &ring->cloudy_below,
                "clear_from", &ring->clear_from))
        return false;
    ring->correction = ring_correction_find(correction);
    return (ring->correction < RING_CORRECTIONS ||
            invalid(error, "unknown correction \"%s\"", correction)) &&
           ring_check(ring, model->site.latitude, error);
}

static bool read_training(json_t *json, struct training_record *t, struct error *error)
{
    json_int_t rows, rows_used, seed;
    const char *hash;
    int simulated;
    if (!unpack(json, "training", error, "{sI sI ss sI sF sF sF sF sF sb}", "rows", &rows,
                "rows_used", &rows_used, "data_hash", &hash, "seed", &seed, "sse", &t->sse, "rmse",
                &t->rmse, "r2", &t->r2, "bic", &t->bic, "holdout_rmse", &t->holdout_rmse,
                "simulated", &simulated))
        return false;
    t->rows = (size_t)rows;
    t->rows_used = (size_t)rows_used;
    t->seed = (uint64_t)seed;
    t->simulated = simulated;
    t->automatic = json_is_true(json_object_get(json, "automatic"));
    text_format(t->data_hash, sizeof t->data_hash, "%s", hash);
    return true;
}

static bool read_model(json_t *json, struct model *model, struct error *error)
{
    json_int_t format;
    if (!unpack(json, "not a model file", error, "{sI}", "format", &format))
        return false;
    if (format != MODEL_FORMAT)
        return invalid(error, "it is in format %lld, but this version of Solvane reads format %d",
                       format, MODEL_FORMAT);
    const char *kind, *family;
    json_t *assets, *forms, *turbine = NULL, *site = NULL, *ring = NULL, *training = NULL;
    if (!unpack(json, "model", error, "{ss ss so sF so s?o s?o s?o s?o}", "kind", &kind, "family",
                &family, "assets", &assets, "period", &model->period, "forms", &forms, "turbine",
                &turbine, "site", &site, "shadow_ring", &ring, "training", &training))
        return false;
    json_t *drift = json_object_get(json, "drift");
    model->kind = strcmp(kind, kind_name(KIND_WIND)) ? KIND_SOLAR : KIND_WIND;
    if (strcmp(kind, kind_name(model->kind)) != 0)
        return invalid(error, "unknown kind \"%s\"", kind);
    if (!field_is_possible(FIELD_PERIOD, model->period))
        return invalid(error, "\"period\" must be from 0 to %g", fields[FIELD_PERIOD].high);
    return read_assets(assets, model, error) && read_forms(forms, model, error) &&
           (!strcmp(family, model->forms[0].family->name) ||
            invalid(error, "family \"%s\" is not that of the first form", family)) &&
           (model->kind != KIND_WIND || read_turbine(turbine, &model->turbine, error)) &&
           (!drift || read_drift(drift, &model->drift, error)) &&
           (!site || read_site(site, &model->site, error)) &&
           (!ring || read_ring(ring, model, error)) &&
           (!training || read_training(training, &model->training, error));
}

struct model *model_parse(struct span text, const char *name, unsigned version, struct error *error)
{
    text = span_without_mark(text);
    json_error_t complaint;
    json_t *json = json_loadb(text.data, text.length, 0, &complaint);
    if (!json) {
        error_set(error, ERROR_FAILED, "broken JSON at line %d, column %d: %s", complaint.line,
                  complaint.column, complaint.text);
        return NULL;
    }
    struct model *model = model_create(KIND_WIND);
    text_format(model->name, sizeof model->name, "%s", name);
    model->version = version;
    bool sound = read_model(json, model, error);
    json_decref(json);
    if (sound)
        return model;
    model_unref(model);
    return NULL;
}
