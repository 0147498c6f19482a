/* GET /api/v1/about and /openapi.json */
#include "daemon/routes/routes.h"
#include "proto/json/document.h"
#include "proto/openapi.h"

static void add_asset(void *context, const struct stored_asset *asset)
{
    struct overview *overview = context;
    if (asset->is_retired)
        return;
    overview->assets++;
    overview->newest = fmax(overview->newest, asset->watch.pace.newest);
}

static bool serves_simulated(const struct service *service)
{
    struct catalog *catalog = registry_acquire(service->registry);
    size_t count;
    const struct catalog_entry *entries = catalog_entries(catalog, &count);
    bool is_found = false;
    for (size_t i = 0; i < count; i++)
        is_found |=
            !entries[i].is_stock && entries[i].serving && entries[i].serving->training.simulated;
    catalog_unref(catalog);
    return is_found;
}

bool route_answer_about(struct errand *errand, const struct overview *overview)
{
    json_t *json = json_pack("{ss ss sb sb sI so}", "version", SOLVANE_VERSION, "timezone",
                             errand->service->settings->timezone, "stores", errand->monitor != NULL,
                             "simulated", serves_simulated(errand->service), "assets",
                             overview->assets, "newest", document_time(overview->newest));
    json_object_update_new(json, json_pack("{ss? ss}", "token", *errand->by ? errand->by : NULL,
                                           "role", role_names[errand->role]));
    return errand_answer(errand, json);
}

bool route_about(struct errand *errand)
{
    struct overview overview = {0, NAN};
    if (errand->shard) {
        struct store *store = shard_begin_reading(errand->shard, &errand->error);
        if (store)
            store_each_asset(store, add_asset, &overview);
        if (!store || !shard_end_reading(errand->shard, store, &errand->error))
            return false;
    }
    return route_answer_about(errand, &overview);
}

void route_openapi(struct http_request *request, struct service *service)
{
    (void)service;
    struct buffer body = {0};
    buffer_append(&body, openapi_files->text.data, openapi_files->text.length);
    http_reply(request, 200, MEDIA_JSON, &body);
}
