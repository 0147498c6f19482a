#include "proto/plot/wind.h"

#include "models/wind/rose.h"
#include "proto/json/document.h"

json_t *wind_describe_fit(const struct wind_sample *sample, const struct weibull_method *method,
                          const struct model *model)
{
    struct weibull weibull = method->fit(sample, 1);
    struct weibull_measures measures = weibull_measure(weibull, sample);
    struct annual_energy energy = {NAN, NAN, NAN};
    if (model)
        energy = energy_in_year(model, weibull, wind_sample_calm_share(sample));
    return json_pack("{ss so so so so so so so}", "method", method->name, "k",
                     document_number(weibull.k), "c", document_number(weibull.c), "rmse",
                     document_number(measures.rmse), "r2", document_number(measures.r2),
                     "annual_energy_mwh", document_number(energy.extrapolated_mwh),
                     "measured_energy_mwh", document_number(energy.measured_mwh), "capacity_factor",
                     document_number(energy.capacity_factor));
}

static json_t *describe_rose(const struct history *history)
{
    struct rose rose = rose_make(history);
    json_t *classes = rose.rows ? json_array() : json_null();
    for (int class = 0; rose.rows && class < ROSE_CLASSES; class ++)
        json_array_append_new(classes,
                              json_pack("{si so}", "from", class * ROSE_CLASS_WIDTH, "sectors",
                                        document_numbers(rose.share[class], ROSE_SECTORS)));
    return classes;
}

json_t *wind_describe(const struct history *history, const struct weibull_method *method,
                      const struct model *model)
{
    struct wind_sample sample;
    struct error lack;
    bool has_wind = wind_sample_make(&sample, history, &lack);
    json_t *json = has_wind ? wind_describe_fit(&sample, method, model)
                            : json_pack("{ss sn sn ss}", "method", method->name, "k", "c", "note",
                                        lack.message);
    json_object_update_new(json,
                           json_pack("{sI sI so}", "rows", (json_int_t)sample.count, "calms",
                                     (json_int_t)sample.calms, "rose", describe_rose(history)));
    if (has_wind)
        json_object_update_new(json, json_pack("{sf so}", "mean_speed", sample.mean, "histogram",
                                               document_numbers(sample.frequency, sample.bins)));
    wind_sample_clear(&sample);
    return json;
}
