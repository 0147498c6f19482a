#include "cli/fit_report.h"

#include <stdio.h>

#include "base/log.h"
#include "cli/results.h"
#include "models/wind/energy.h"
#include "proto/model/model_json.h"

/* The ratings between which a wrong unit is unlikely. */
static const double SMALL_TURBINE_KW = 25, LARGE_TURBINE_KW = 25000;

static const double WORRYING_FALL = 0.2; /* of rated power */

/* The powers that a sparse polynomial kept, or NULL. */
static const struct parameter *terms_of(const struct model *model)
{
    struct error absent;
    return parameters_find(&model->forms->parameters, "terms", 0, SIZE_MAX, &absent);
}

static json_t *list_terms(const struct parameter *terms)
{
    json_t *powers = json_array();
    for (size_t i = 0; i < terms->count; i++)
        json_array_append_new(powers, json_integer((json_int_t)terms->values[i]));
    return powers;
}

/* A maker's table has no errors of its own. */
static json_t *stand_in_for_training(size_t rows)
{
    return json_pack("{sI sI sn sn sn sn}", "rows", (json_int_t)rows, "rows_used", (json_int_t)rows,
                     "sse", "rmse", "r2", "bic");
}

static void print_json(const struct model *model, const size_t counts[LABEL_COUNT],
                       const char *path)
{
    char file[4096];
    text_format(file, sizeof file, "%s", path);
    json_t *summary = model_summary(model);
    json_t *line = json_pack("{ss ss si ss}", "asset", model->assets[0], "model", model->name,
                             "version", (int)model->version, "file", file);
    if (model->training.rows)
        json_object_update(line, json_object_get(summary, "training"));
    else
        json_object_update_new(line, stand_in_for_training(counts[LABEL_NORMAL]));
    json_object_del(summary, "training");
    json_object_del(summary, "assets");
    json_object_update_new(line, summary);
    json_object_set_new(line, "labels", model_labels(counts));
    if (terms_of(model))
        json_object_set_new(line, "terms", list_terms(terms_of(model)));
    results_write_json(stdout, line);
}

static void print_forms(const struct model *model)
{
    char names[RESULTS_INPUTS_SIZE];
    for (size_t i = 0; i < model->form_count; i++) {
        const struct form *form = &model->forms[i];
        results_name_inputs(&form->inputs, names, sizeof names);
        printf("  %-9s %s on %s\n", i ? "fallback" : "family", form->family->name, names);
    }
    const struct parameter *terms = terms_of(model);
    names[0] = '\0';
    for (size_t i = 0; terms && i < terms->count; i++)
        text_list_add(names, sizeof names, "%g", terms->values[i]);
    if (terms)
        printf("  terms     the powers %s\n", names);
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

static void print_station(const struct model *model)
{
    if (isnan(model->site.latitude))
        printf("  station   any");
    else
        printf("  station   %.5g° %s, %.5g° %s", fabs(model->site.latitude),
               model->site.latitude < 0 ? "S" : "N", fabs(model->site.longitude),
               model->site.longitude < 0 ? "W" : "E");
    printf(", periods of %g s", model->period);
    if (model->ring.correction != RING_NONE)
        printf(", %s shadow-ring correction", ring_correction_names[model->ring.correction]);
    puts("");
}

static void print_text(const struct model *model, const size_t counts[LABEL_COUNT],
                       const char *path)
{
    const struct training_record *record = &model->training;
    printf("%s: %s model %s, version %u, in %s\n", model->assets[0], kind_name(model->kind),
           model->name, model->version, path);
    print_forms(model);
    char left_out[256];
    results_name_left_out(counts, left_out, sizeof left_out);
    if (record->rows) {
        printf("  rows      %zu used of %zu%s%s\n", record->rows_used, record->rows,
               *left_out ? "; the rest: " : "", left_out);
        bool is_wind = model->kind == KIND_WIND;
        printf("  error     RMSE %.4g %s, and %.4g %s on held-out time; R² %.4f\n", record->rmse,
               is_wind ? "kW" : "of the diffuse fraction", record->holdout_rmse,
               is_wind ? "kW" : "W/m²", record->r2);
    } else {
        puts("  band      assumed, as a table shows no scatter");
    }
    if (model->kind == KIND_WIND)
        print_turbine(&model->turbine);
    else
        print_station(model);
}

void fit_report(const struct model *model, const size_t counts[LABEL_COUNT], const char *path,
                bool as_json)
{
    (as_json ? print_json : print_text)(model, counts, path);
    (void)fflush(stdout);
}

/* A polynomial may swing away where the rows are few, and a robust loss lets it. */
static void doubt_curve(const struct model *model)
{
    const struct turbine *turbine = &model->turbine;
    double highest = 0, end = fmin(turbine->max_speed, turbine->cut_out_speed);
    for (int bin = 0; bin * WIND_BIN_WIDTH < end; bin++) {
        double power = energy_power_at(model, bin * WIND_BIN_WIDTH);
        highest = fmax(highest, power);
        if (power < highest - WORRYING_FALL * turbine->rated_power_kw) {
            log_line(
                "%s: the curve falls to %.4g kW at %.1f m/s, which the turbine's does not; try "
                "the default family, with cleaning",
                model->assets[0], power, bin * WIND_BIN_WIDTH);
            return;
        }
    }
}

void fit_report_doubts(const struct model *model, const struct fit_request *request)
{
    if (input_list_has(&model->inputs, INPUT_CLOUDINESS))
        results_log_cloudiness(model->assets[0]);
    if (model->kind != KIND_WIND)
        return;
    const struct nameplate *nameplate = &request->nameplate;
    const struct turbine *turbine = &model->turbine;
    if (model->training.rows &&
        turbine->gale_power_kw >= TURBINE_FULL_POWER * turbine->rated_power_kw)
        doubt_curve(model);
    if (request->clean && turbine->max_speed > nameplate->cut_out_speed + 2 * WIND_BIN_WIDTH)
        log_line("%s: the turbine runs at %.1f m/s, past the cut-out given", model->assets[0],
                 turbine->max_speed);
    if (!turbine->reached_rated)
        log_line("%s: the history never holds at rated power, so wind well above %.1f m/s will be "
                 "out_of_range",
                 model->assets[0], turbine->max_speed);
    bool is_small = turbine->rated_power_kw < SMALL_TURBINE_KW;
    if (isnan(nameplate->rated_power_kw) &&
        (is_small || turbine->rated_power_kw > LARGE_TURBINE_KW))
        log_line("%s: %.4g kW is very %s for a turbine; check the unit of power. If it is %s, head "
                 "the column \"power (%s)\"; if kW is right, pass --rated-power",
                 model->assets[0], turbine->rated_power_kw, is_small ? "little" : "much",
                 is_small ? "MW" : "W", is_small ? "MW" : "W");
}
