/* The Open Inference Protocol's metadata, and its extension for the model repository. */
#include "daemon/routes/routes.h"
#include "proto/inference/inference.h"
#include "proto/json/document.h"

enum {
    MOST_BODY_BYTES = 64 * 1024
};

void route_server_metadata(struct http_request *request, struct service *service)
{
    (void)service;
    http_reply_json(request, 200,
                    json_pack("{ss ss s[ss]}", "name", "solvane", "version", SOLVANE_VERSION,
                              "extensions", "binary_tensor_data", "model_repository"));
}

const struct model *route_find_model(const struct http_request *request,
                                     const struct catalog *catalog, struct error *error)
{
    const char *name = http_subject(request, 0), *version = http_subject(request, 1);
    char *reference = version ? g_strconcat(name, "@", version, NULL) : NULL;
    const struct model *model =
        catalog_resolve(catalog, span_of(version ? reference : name), error);
    g_free(reference);
    return model;
}

static json_t *version_text(unsigned version)
{
    return json_sprintf("%u", version);
}

static json_t *describe(const struct catalog *catalog, const struct model *model)
{
    const struct catalog_entry *entry = catalog_entry(catalog, span_of(model->name));
    json_t *versions = json_array();
    for (size_t i = entry->version_count; i-- > 0;)
        if (entry->versions[i].model)
            json_array_append_new(versions, version_text(entry->versions[i].number));
    json_t *json = json_pack("{ss so ss+}", "name", model->name, "versions", versions, "platform",
                             "solvane_", kind_name(model->kind));
    json_object_update_new(json, inference_describe(model));
    return json;
}

static json_t *describe_readiness(const struct catalog *catalog, const struct model *model)
{
    (void)catalog;
    return json_pack("{ss sb}", "name", model->name, "ready", true);
}

static void reply_about_model(struct http_request *request, const struct service *service,
                              json_t *(*tell)(const struct catalog *catalog,
                                              const struct model *model))
{
    struct error error;
    struct catalog *catalog = registry_acquire(service->registry);
    const struct model *model = route_find_model(request, catalog, &error);
    if (model)
        http_reply_json(request, 200, tell(catalog, model));
    else
        http_reply_error(request, &error);
    catalog_unref(catalog);
}

void route_model_metadata(struct http_request *request, struct service *service)
{
    reply_about_model(request, service, describe);
}

void route_model_ready(struct http_request *request, struct service *service)
{
    reply_about_model(request, service, describe_readiness);
}

/* An object, which is empty if the body is; or NULL. */
static json_t *read_body(struct errand *errand)
{
    struct span text = span_trim(span_without_mark(buffer_span(&errand->body.text)));
    if (text.length > MOST_BODY_BYTES) {
        error_set(&errand->error, ERROR_TOO_LARGE, "this body may be at most %d bytes",
                  MOST_BODY_BYTES);
        return NULL;
    }
    json_t *json = text.length ? document_read(text, 1, &errand->error) : json_object();
    if (!json || json_is_object(json))
        return json;
    json_decref(json);
    error_set(&errand->error, ERROR_BAD_REQUEST, "the body must be a JSON object");
    return NULL;
}

static void list_versions(const struct catalog_entry *entry, bool only_ready, json_t *list)
{
    for (size_t i = entry->version_count; i-- > 0;) {
        bool is_ready = entry->versions[i].model && !entry->is_unloaded;
        const char *reason = is_ready             ? ""
                             : entry->is_unloaded ? "unloaded"
                                                  : "broken, or older than versions_loaded keeps";
        if (is_ready || !only_ready)
            json_array_append_new(list,
                                  json_pack("{ss so ss ss}", "name", entry->name, "version",
                                            version_text(entry->versions[i].number), "state",
                                            is_ready ? "READY" : "UNAVAILABLE", "reason", reason));
    }
}

bool route_repository_index(struct errand *errand)
{
    json_t *wish = read_body(errand);
    if (!wish)
        return false;
    struct catalog *catalog = registry_acquire(errand->service->registry);
    json_t *list = json_array();
    size_t count;
    for (const struct catalog_entry *entry = catalog_entries(catalog, &count); count--; entry++)
        list_versions(entry, json_is_true(json_object_get(wish, "ready")), list);
    catalog_unref(catalog);
    json_decref(wish);
    return errand_answer(errand, list);
}

static bool check_wish(struct errand *errand)
{
    json_t *wish = read_body(errand);
    const char *key;
    json_t *value;
    bool is_sound = wish;
    json_object_foreach(json_object_get(wish, "parameters"), key, value)
    {
        if (strcmp(key, "config") == 0 || g_str_has_prefix(key, "file:"))
            is_sound = error_fail(
                &errand->error, ERROR_BAD_REQUEST,
                "a load takes no config or files; upload a model with PUT /api/v1/models/NAME");
    }
    json_decref(wish);
    return is_sound;
}

static bool set_unloaded(struct errand *errand, bool is_unloaded)
{
    struct registry *registry = errand->service->registry;
    const char *name = errand->subject;
    if (!check_wish(errand))
        return false;
    struct catalog *catalog = registry_refresh(registry);
    const struct catalog_entry *entry = catalog_entry(catalog, span_of(name));
    bool is_done = entry || error_fail(&errand->error, ERROR_NOT_FOUND,
                                       "model \"%.*s\" does not exist", SPAN_QUOTED(span_of(name)));
    if (entry && entry->is_stock && is_unloaded)
        is_done = error_fail(&errand->error, ERROR_CONFLICT,
                             "%s is a stock model, which cannot be unloaded", name);
    catalog_unref(catalog);
    if (!is_done)
        return false;
    catalog = registry_set_unloaded(registry, name, is_unloaded);
    is_done = is_unloaded || catalog_resolve(catalog, span_of(name), &errand->error);
    catalog_unref(catalog);
    errand_record(errand, is_unloaded ? "unload" : "load", name, "%s", "");
    return is_done && errand_answer(errand, json_object());
}

bool route_load_model(struct errand *errand)
{
    return set_unloaded(errand, false);
}

bool route_unload_model(struct errand *errand)
{
    return set_unloaded(errand, true);
}
