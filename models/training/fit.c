#include "models/training/fit.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "models/training/learn.h"
#include "models/training/prepare.h"

struct fit_request fit_request_initial(void)
{
    return (struct fit_request){.clean = true, .seed = 1, .nameplate = {NAN, NAN, NAN}};
}

static bool find_kind(const struct history *history, enum kind *kind, struct error *error)
{
    double *const *has = history->column;
    *kind = has[FIELD_WIND_SPEED] && has[FIELD_POWER] ? KIND_WIND : KIND_SOLAR;
    if (*kind == KIND_WIND || (has[FIELD_GHI] && has[FIELD_DHI]))
        return true;
    enum field lacking = has[FIELD_GHI]     ? FIELD_DHI
                         : has[FIELD_DHI]   ? FIELD_GHI
                         : has[FIELD_POWER] ? FIELD_WIND_SPEED
                                            : FIELD_POWER;
    return error_fail(error, ERROR_FAILED,
                      "no row has %s. A wind model needs wind_speed and power, and a solar one ghi "
                      "and dhi; name a column with --column %s=HEADER",
                      fields[lacking].name.data, fields[lacking].name.data);
}

/* Of the values, not the file, so that it is the same however they were written. */
static void hash_history(const struct history *history, char *out, size_t size)
{
    GChecksum *checksum = g_checksum_new(G_CHECKSUM_SHA256);
    for (enum field field = 0; field < NUMBER_FIELDS; field++) {
        if (!history->column[field])
            continue;
        struct span name = fields[field].name;
        g_checksum_update(checksum, (const guchar *)name.data, (gssize)name.length);
        g_checksum_update(checksum, (const guchar *)history->column[field],
                          (gssize)(history->count * sizeof(double)));
    }
    text_format(out, size, "sha256:%s", g_checksum_get_string(checksum));
    g_checksum_free(checksum);
}

struct model *fit_prepare(const struct history *history, const struct fit_request *request,
                          struct training_set *set, size_t counts[LABEL_COUNT], struct error *error)
{
    enum kind kind;
    if (!find_kind(history, &kind, error))
        return NULL;
    struct model *model = model_create(kind);
    model_add_asset(model, history->asset);
    model->period = history_period(history, kind == KIND_WIND ? SCADA_PERIOD : 0);
    model->training.rows = history->count;
    model->training.seed = request->seed;
    hash_history(history, model->training.data_hash, sizeof model->training.data_hash);

    enum row_label *labels = memory_array(history->count, sizeof *labels);
    bool prepared = (kind == KIND_WIND ? prepare_wind : prepare_solar)(history, request, model, set,
                                                                       labels, error);
    set->model = model;
    struct input_list *unusable = &model->training.unusable;
    for (enum input input = 0; prepared && input < INPUT_COUNT; input++)
        if (set->inputs.column[input] && inputs[input].field != FIELD_NONE &&
            history->column[inputs[input].field] && !training_set_mostly_has(set, input))
            unusable->item[unusable->count++] = input;
    memset(counts, 0, LABEL_COUNT * sizeof *counts);
    for (size_t row = 0; row < history->count; row++)
        counts[labels[row]]++;
    free(labels);
    if (prepared)
        return model;
    training_set_clear(set);
    model_unref(model);
    return NULL;
}

struct model *fit_model(const struct history *history, const struct fit_request *request,
                        size_t counts[LABEL_COUNT], struct error *error)
{
    struct training_set set;
    struct model *model = fit_prepare(history, request, &set, counts, error);
    if (!model)
        return NULL;
    double *residuals = memory_array(set.inputs.rows, sizeof *residuals);
    bool trained = learn_forms(model, &set, request, residuals, error);
    free(residuals);
    training_set_clear(&set);
    if (trained)
        return model;
    model_unref(model);
    return NULL;
}
