#include "models/training/fit.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "models/solar/station.h"
#include "models/training/learn.h"
#include "models/training/prepare.h"

struct fit_request fit_request_initial(void)
{
    return (struct fit_request){
        .clean = true, .seed = 1, .nameplate = {NAN, NAN, NAN}, .ring = ring_initial()};
}

bool fit_find_kind(const struct history *history, enum kind *kind, struct error *error)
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
                      "and dhi; name a column with --column %s=HEADER%s",
                      fields[lacking].name.data, fields[lacking].name.data,
                      lacking == FIELD_DHI ? ". With ghi alone, use `solvane score --model general`"
                                           : "");
}

/* Of the values, not the files, so that it is the same however they were written. */
static void hash_histories(const struct history *const *histories, size_t count,
                           struct training_record *record)
{
    GChecksum *checksum = g_checksum_new(G_CHECKSUM_SHA256);
    for (size_t i = 0; i < count; i++) {
        for (enum field field = 0; field < NUMBER_FIELDS; field++) {
            if (!histories[i]->column[field])
                continue;
            struct span name = fields[field].name;
            g_checksum_update(checksum, (const guchar *)name.data, (gssize)name.length);
            g_checksum_update(checksum, (const guchar *)histories[i]->column[field],
                              (gssize)(histories[i]->count * sizeof(double)));
        }
    }
    text_format(record->data_hash, sizeof record->data_hash, "sha256:%s",
                g_checksum_get_string(checksum));
    g_checksum_free(checksum);
}

struct model *fit_prepare(const struct history *history, const struct fit_request *request,
                          struct training_set *set, struct fit_notes *notes, struct error *error)
{
    enum kind kind;
    *set = (struct training_set){0};
    if (!fit_find_kind(history, &kind, error))
        return NULL;
    struct model *model = model_create(kind);
    if (!(kind == KIND_WIND ? prepare_wind : station_prepare)(history, request, model, set, notes,
                                                              error)) {
        training_set_clear(set);
        model_unref(model);
        return NULL;
    }
    set->model = model;
    model_add_asset(model, history->asset);
    model->training.seed = request->seed;
    hash_histories(&history, 1, &model->training);
    for (enum row_label label = 0; label < LABEL_COUNT; label++)
        model->training.rows += notes->counts[label];
    for (enum input input = 0; input < INPUT_COUNT; input++)
        if (set->inputs.column[input] && inputs[input].source == SOURCE_SENSOR &&
            history->column[inputs[input].field] && !training_set_mostly_has(set, input))
            notes->unusable.item[notes->unusable.count++] = input;
    return model;
}

/* Takes over the model and the set. */
static struct model *finish(struct model *model, struct training_set *set,
                            const struct fit_request *request, struct error *error)
{
    struct misses misses = misses_make(set);
    bool trained = learn_forms(model, set, request, &misses, error);
    if (trained && model->kind == KIND_WIND)
        model->drift = drift_calibrate(&(struct drift_history){
            set->inputs.rows, set->target, misses.held_out, model->period / 3600,
            model->turbine.rated_power_kw, input_list_has(&model->inputs, INPUT_AIR_DENSITY)});
    misses_free(&misses);
    training_set_clear(set);
    if (trained)
        return model;
    model_unref(model);
    return NULL;
}

struct model *fit_model(const struct history *history, const struct fit_request *request,
                        struct fit_notes *notes, struct error *error)
{
    struct training_set set;
    struct model *model = fit_prepare(history, request, &set, notes, error);
    return model ? finish(model, &set, request, error) : NULL;
}

static bool add_to_pool(struct model *pool, struct training_set *pooled,
                        const struct history *history, const struct fit_request *request,
                        struct fit_notes *notes, struct error *error)
{
    struct training_set set;
    struct model *own = fit_prepare(history, request, &set, notes, error);
    bool fits = own && (own->kind == KIND_SOLAR ||
                        error_fail(error, ERROR_USAGE, "only solar stations can be pooled"));
    if (fits && pooled->inputs.rows && own->period != pool->period)
        fits = error_fail(error, ERROR_USAGE,
                          "its period of %g s is not the others' %g s; pass --average", own->period,
                          pool->period);
    if (fits) {
        training_set_append(pooled, &set, NULL);
        pool->period = own->period;
        pool->training.rows += own->training.rows;
    } else {
        error_prefix(error, "%s: ", history->asset);
    }
    training_set_clear(&set);
    model_unref(own);
    return fits;
}

struct model *fit_pool(struct history *const *histories, size_t count, const char *name,
                       const struct fit_request *request, struct fit_notes *notes,
                       struct error *error)
{
    struct model *model = model_create(KIND_SOLAR);
    struct training_set set = {model};
    for (size_t i = 0; i < count; i++) {
        if (!add_to_pool(model, &set, histories[i], request, &notes[i], error)) {
            training_set_clear(&set);
            model_unref(model);
            return NULL;
        }
    }
    model_add_asset(model, name);
    model->ring = request->ring;
    model->training.seed = request->seed;
    hash_histories((const struct history *const *)histories, count, &model->training);
    return finish(model, &set, request, error);
}
