#include "daemon/training/job.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/installer.h"
#include "daemon/monitor/recall.h"
#include "models/numeric/blas.h"
#include "models/training/labels.h"
#include "proto/json/document.h"
#include "proto/model/model_dir.h"
#include "proto/model/model_json.h"
#include "proto/model/stock.h"
#include "proto/plot/cleaning.h"
#include "proto/table/fleet.h"
#include "proto/table/table_report.h"

bool job_recall(struct monitor *monitor, const char *asset, struct interval span,
                struct history *history, struct error *error)
{
    struct shard *shard = monitor_shard_of(monitor, asset);
    struct store *store = shard_begin_reading(shard, error);
    if (!store)
        return false;
    struct catalog *catalog = registry_acquire(monitor->service->registry);
    struct stored_asset stored;
    if (store_find_asset(store, asset, &stored))
        recall_history(store, &stored, span, catalog_for_asset(catalog, span_of(asset)), UINT32_MAX,
                       history);
    catalog_unref(catalog);
    return shard_end_reading(shard, store, error) &&
           (history->count ||
            error_fail(error, ERROR_FAILED, "there are no stored readings in that time"));
}

/* Names the model, and pins the version that it must not replace. */
static bool make_way(const struct catalog *catalog, const struct service *service,
                     const struct job_order *order, struct model *model, struct error *error)
{
    const struct model *serving = catalog_for_asset(catalog, span_of(model->assets[0]));
    const struct catalog_entry *owner = catalog_owner(catalog, span_of(model->assets[0]));
    if (owner && owner->is_unloaded)
        return error_fail(error, ERROR_CONFLICT, "its model %s is unloaded; load it first",
                          owner->name);
    model_name_for_asset(model->assets[0], model->name);
    if (serving)
        memcpy(model->name, serving->name, sizeof model->name);
    if (serving && order->is_automatic && !serving->training.automatic)
        return error_fail(error, ERROR_CONFLICT, "it was given a model in the meantime");
    const struct catalog_entry *entry = catalog_entry(catalog, span_of(model->name));
    if (entry && entry->serving && (!serving || serving->asset_count > 1 || entry->is_stock))
        return error_fail(error, ERROR_CONFLICT,
                          "the model %s serves other assets, which a new version would leave out",
                          model->name);
    return !serving || order->activates || (entry && entry->pinned) ||
           installer_pin(service, model->name, serving->version, error);
}

static bool install(const struct service *service, const struct job_order *order,
                    struct model *model, struct error *error)
{
    struct catalog *catalog = registry_refresh(service->registry);
    bool is_done = make_way(catalog, service, order, model, error) &&
                   installer_save(service, model, error) &&
                   (!order->activates || installer_pin(service, model->name, 0, error));
    catalog_unref(catalog);
    return is_done;
}

static json_t *describe(const struct service *service, const struct model *model,
                        const struct fit_notes *notes)
{
    struct catalog *catalog = registry_refresh(service->registry);
    const struct model *serving = catalog_for_asset(catalog, span_of(model->assets[0]));
    bool serves = serving && serving->version == model->version;
    catalog_unref(catalog);
    if (!serves)
        log_line("model %s: version %u is a candidate; activate it to serve it", model->name,
                 model->version);
    return json_pack("{ss ss si sb sb ss sI sI so so}", "asset", model->assets[0], "model",
                     model->name, "version", (int)model->version, "serving", serves, "provisional",
                     model_is_provisional(model), "family", model->forms[0].family->name, "rows",
                     (json_int_t)model->training.rows, "rows_used",
                     (json_int_t)model->training.rows_used, "holdout_rmse",
                     document_number(model->training.holdout_rmse), "labels",
                     model_labels(notes->counts));
}

static bool train(const struct service *service, const struct job_order *order,
                  const struct fit_request *request, const struct history *history, json_t *results,
                  struct error *error)
{
    struct fit_notes notes = {0};
    struct model *model = fit_model(history, request, &notes, error);
    if (model)
        model->training.automatic = order->is_automatic;
    bool is_done = model && install(service, order, model, error);
    json_array_append_new(
        results, is_done ? describe(service, model, &notes)
                         : json_pack("{ss ss}", "asset", history->asset, "error", error->message));
    if (!is_done)
        error_prefix(error, "%s: ", history->asset);
    model_unref(model);
    return is_done;
}

static bool read_table(const struct job_order *order, struct fleet *fleet, json_t *report,
                       struct error *error)
{
    struct skips skips = {0};
    char taken[TABLE_REPORT_SIZE];
    table_report_columns(order->table, taken);
    table_report_settings(order->table, taken);
    bool sound = fleet_add_table(fleet, order->table, order->request.nameplate.rated_power_kw,
                                 &skips, NULL, error);
    json_object_set_new(report, "took", json_string(taken));
    if (skips.total)
        json_object_set_new(report, "skipped_because", json_string(skips.kind->first));
    json_object_set_new(report, "skipped", json_integer((json_int_t)skips.total));
    return sound && fleet_finish(fleet, error);
}

static bool read_store(struct monitor *monitor, const struct job_order *order,
                       struct history *history, struct error *error)
{
    if (!job_recall(monitor, order->asset, order->span, history, error))
        return false;
    struct catalog *catalog = registry_acquire(monitor->service->registry);
    const struct model *model = catalog_for_asset(catalog, span_of(order->asset));
    struct site site = model && isnan(order->site.latitude) ? model->site : order->site;
    catalog_unref(catalog);
    bool lacks_site = isnan(history_site(history).latitude) && !isnan(site.latitude);
    for (size_t row = 0; lacks_site && row < history->count; row++) {
        history_set(history, row, FIELD_LATITUDE, site.latitude);
        history_set(history, row, FIELD_LONGITUDE, site.longitude);
    }
    return true;
}

static void add_picture(const struct history *history, const struct fit_request *request,
                        json_t *pictures)
{
    const size_t most = 12;
    bool is_partial;
    enum row_label *labels =
        request->clean && json_array_size(pictures) < most
            ? labels_find(history, request, &(struct fit_notes){0}, &is_partial, &(struct error){0})
            : NULL;
    if (labels)
        json_array_append_new(pictures, cleaning_describe(history, labels));
    free(labels);
}

bool job_run(struct monitor *monitor, const struct job_order *order, struct progress *progress,
             json_t *report, json_t *pictures, struct error *error)
{
    if (!blas_check(error))
        return false;
    json_t *results = json_array();
    struct fleet fleet = {0};
    struct history stored = {0};
    bool has_rows = order->table ? read_table(order, &fleet, report, error)
                                 : read_store(monitor, order, &stored, error);
    size_t count = order->table ? fleet.count : 1;
    bool is_done = has_rows;
    struct fit_request request = order->request;
    struct model *prior = stock_load(span_of(STOCK_GENERAL));
    request.prior = prior;
    request.progress = count == 1 ? progress : NULL;
    for (size_t i = 0; has_rows && i < count; i++) {
        struct error failure;
        const struct history *history = order->table ? fleet.histories[i] : &stored;
        if (!order->is_automatic)
            add_picture(history, &request, pictures);
        if (!train(monitor->service, order, &request, history, results, is_done ? error : &failure))
            is_done = false;
        progress_set(progress, (double)(i + 1) / (double)count);
    }
    model_unref(prior);
    fleet_clear(&fleet);
    history_clear(&stored);
    if (json_array_size(results) == 1)
        json_object_update(report, json_array_get(results, 0));
    json_object_set_new(report, "models", results);
    return is_done;
}

void job_order_free(struct job_order *order)
{
    if (order)
        table_close(order->table);
    free(order);
}
