#include "cli/fit_report.h"

#include <stdio.h>

#include "base/log.h"
#include "proto/json/document.h"
#include "proto/model/model_json.h"

static void print_json(const struct model *model, const size_t counts[LABEL_COUNT],
                       const char *path)
{
    char file[4096];
    text_format(file, sizeof file, "%s", path);
    json_t *summary = model_summary(model), *labels = json_object();
    for (enum row_label label = 0; label < LABEL_COUNT; label++)
        if (counts[label])
            json_object_set_new(labels, row_label_names[label],
                                json_integer((json_int_t)counts[label]));
    json_t *line = json_pack("{ss ss si ss}", "asset", model->assets[0], "model", model->name,
                             "version", (int)model->version, "file", file);
    json_object_update(line, json_object_get(summary, "training"));
    json_object_del(summary, "training");
    json_object_del(summary, "assets");
    json_object_update_new(line, summary);
    json_object_set_new(line, "labels", labels);
    struct buffer text = {0};
    document_write(&text, line, DOCUMENT_FOR_PEOPLE);
    (void)fwrite(text.data, 1, text.length, stdout);
    buffer_free(&text);
}

static void print_forms(const struct model *model)
{
    for (size_t i = 0; i < model->form_count; i++) {
        const struct form *form = &model->forms[i];
        char names[256] = "";
        for (size_t j = 0; j < form->inputs.count; j++)
            text_list_add(names, sizeof names, "%s", inputs[form->inputs.item[j]].name);
        printf("  %-9s %s on %s\n", i ? "fallback" : "family", form->family->name, names);
    }
}

static void print_turbine(const struct turbine *turbine)
{
    printf("  turbine   %s %.5g kW, cut-in %.1f m/s, ", turbine->rated_is_known ? "rated" : "up to",
           turbine->rated_power_kw, turbine->cut_in_speed);
    if (isnan(turbine->cut_out_speed))
        puts("cut-out unknown");
    else
        printf("cut-out %.1f m/s\n", turbine->cut_out_speed);
}

static void print_text(const struct model *model, const size_t counts[LABEL_COUNT],
                       const char *path)
{
    const struct training_record *record = &model->training;
    printf("%s: %s model %s, version %u, in %s\n", model->assets[0], kind_name(model->kind),
           model->name, model->version, path);
    print_forms(model);
    char left_out[256] = "";
    for (enum row_label label = LABEL_NORMAL + 1; label < LABEL_COUNT; label++)
        if (counts[label])
            text_list_add(left_out, sizeof left_out, "%zu %s", counts[label],
                          row_label_names[label]);
    if (counts[LABEL_NORMAL] > record->rows_used)
        text_list_add(left_out, sizeof left_out, "%zu for the fallback only",
                      counts[LABEL_NORMAL] - record->rows_used);
    printf("  rows      %zu used of %zu%s%s\n", record->rows_used, record->rows,
           *left_out ? "; the rest: " : "", left_out);
    printf("  error     RMSE %.4g %s, and %.4g on held-out time; R² %.4f\n", record->rmse,
           model->kind == KIND_WIND ? "kW" : "of the diffuse fraction", record->holdout_rmse,
           record->r2);
    if (model->kind == KIND_WIND)
        print_turbine(&model->turbine);
}

void fit_report(const struct model *model, const size_t counts[LABEL_COUNT], const char *path,
                bool as_json)
{
    (as_json ? print_json : print_text)(model, counts, path);
    (void)fflush(stdout);
    if (model->kind == KIND_WIND && !model->turbine.reached_rated)
        log_line("%s: the history never holds at rated power, so wind well above %.1f m/s will be "
                 "out_of_range",
                 model->assets[0], model->turbine.max_speed);
}
