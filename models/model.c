#include "models/model.h"

#include "base/memory.h"

struct model *model_create(enum kind kind)
{
    struct model *model = memory_array(1, sizeof *model);
    atomic_init(&model->references, 1);
    model->kind = kind;
    model->site = (struct site){NAN, NAN};
    model->drift = DRIFT_USUAL;
    return model;
}

void model_add_asset(struct model *model, const char *asset)
{
    model->assets = memory_grow(model->assets, model->asset_count, sizeof *model->assets);
    model->assets[model->asset_count++] = memory_copy_text(asset);
}

void model_add_form(struct model *model, const struct form *form)
{
    model->forms = memory_grow(model->forms, model->form_count, sizeof *model->forms);
    model->forms[model->form_count++] = *form;
    model->inputs = input_list_join(&model->inputs, &form->inputs);
}

struct model *model_ref(struct model *model)
{
    atomic_fetch_add(&model->references, 1);
    return model;
}

void model_unref(struct model *model)
{
    if (!model || atomic_fetch_sub(&model->references, 1) > 1)
        return;
    for (size_t i = 0; i < model->form_count; i++)
        form_clear(&model->forms[i]);
    for (size_t i = 0; i < model->asset_count; i++)
        free(model->assets[i]);
    free(model->forms);
    free(model->assets);
    free(model);
}

void model_estimate(const struct model *model, const struct input_columns *columns,
                    struct estimates *estimates)
{
    uint32_t waiting[BATCH_ROWS], served[BATCH_ROWS];
    size_t left = columns->rows;
    for (uint32_t row = 0; row < left; row++)
        waiting[row] = row;
    for (const struct form *form = model->forms; left && form < model->forms + model->form_count;
         form++) {
        size_t count = 0, tried = left;
        left = 0;
        for (size_t i = 0; i < tried; i++) {
            if (input_list_is_met(&form->inputs, columns, waiting[i]))
                served[count++] = waiting[i];
            else
                waiting[left++] = waiting[i];
        }
        form_predict(form, columns, served, count, estimates->value, estimates->place);
        for (size_t i = 0; i < count; i++)
            band_widths(&form->band, estimates->place[served[i]], &estimates->below[served[i]],
                        &estimates->above[served[i]]);
    }
    for (size_t i = 0; i < left; i++)
        estimates->place[waiting[i]] = estimates->value[waiting[i]] = estimates->below[waiting[i]] =
            estimates->above[waiting[i]] = NAN;
}

struct site model_site_of(const struct model *model, const struct readings *readings, size_t row)
{
    return (struct site){readings_value_or(readings, row, FIELD_LATITUDE, model->site.latitude),
                         readings_value_or(readings, row, FIELD_LONGITUDE, model->site.longitude)};
}

bool model_uses_past(const struct model *model)
{
    return input_list_from(&model->inputs, SOURCE_PAST).count > 0;
}

bool model_is_provisional(const struct model *model)
{
    return model->kind == KIND_WIND && !model->turbine.reached_rated;
}

const char *kind_name(enum kind kind)
{
    return kind == KIND_WIND ? "wind" : "solar";
}
