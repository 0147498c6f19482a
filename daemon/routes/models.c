/* GET /api/v1/models */
#include <string.h>

#include "base/number.h"
#include "daemon/routes/routes.h"
#include "proto/model/model_json.h"

enum {
    USUAL_LIMIT = 100,
    MAX_LIMIT = 1000
};

static json_t *version_or_null(unsigned version)
{
    return version ? json_integer(version) : json_null();
}

static json_t *describe(const struct catalog_entry *entry)
{
    json_t *versions = json_array(), *errors = json_array();
    for (size_t i = 0; i < entry->version_count; i++)
        if (entry->versions[i].model)
            json_array_append_new(versions, json_integer(entry->versions[i].number));
    for (size_t i = 0; i < entry->error_count; i++)
        json_array_append_new(errors, json_string(entry->errors[i]));
    json_t *item = json_pack("{ss so so so sb so}", "name", entry->name, "version",
                             version_or_null(entry->serving ? entry->serving->version : 0),
                             "versions", versions, "pinned", version_or_null(entry->pinned),
                             "stock", entry->is_stock, "errors", errors);
    if (entry->serving)
        json_object_update_new(item, model_summary(entry->serving));
    return item;
}

void route_models(struct http_request *request, struct service *service)
{
    const char *cursor = http_query(request, "cursor"), *limit_text = http_query(request, "limit");
    uint64_t limit = USUAL_LIMIT;
    if (limit_text && !number_parse_whole(span_of(limit_text), 1, MAX_LIMIT, &limit)) {
        struct error error;
        error_set(&error, ERROR_USAGE, "limit must be a whole number from 1 to %d", MAX_LIMIT);
        http_reply_error(request, &error);
        return;
    }
    struct catalog *catalog = registry_acquire(service->registry);
    size_t count, next = 0;
    const struct catalog_entry *entries = catalog_entries(catalog, &count);
    /* A cursor is the last name of its page, so it outlives a reload. */
    while (cursor && next < count && strcmp(entries[next].name, cursor) <= 0)
        next++;
    json_t *items = json_array();
    while (next < count && json_array_size(items) < limit)
        json_array_append_new(items, describe(&entries[next++]));
    http_reply_json(request, 200,
                    json_pack("{so ss?}", "items", items, "next",
                              next < count ? entries[next - 1].name : NULL));
    catalog_unref(catalog);
}
