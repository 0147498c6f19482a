/* /api/v1/models: list, download, upload and activate. */
#include "base/number.h"
#include "daemon/installer.h"
#include "daemon/routes/pages.h"
#include "daemon/routes/routes.h"
#include "proto/json/document.h"
#include "proto/model/model_dir.h"
#include "proto/model/model_json.h"
#include "proto/plot/curve.h"

enum {
    USUAL_LIMIT = 100
};

static json_t *version_or_null(unsigned version)
{
    return version ? json_integer(version) : json_null();
}

json_t *route_describe_candidate(const struct catalog_entry *entry)
{
    const struct catalog_version *newest = entry->versions;
    while (entry->serving && !newest->model)
        newest++;
    return version_or_null(entry->serving && newest->model != entry->serving ? newest->number : 0);
}

static json_t *describe(const struct catalog_entry *entry)
{
    json_t *versions = json_array(), *errors = json_array();
    for (size_t i = 0; i < entry->version_count; i++)
        if (entry->versions[i].model)
            json_array_append_new(versions, json_integer(entry->versions[i].number));
    for (size_t i = 0; i < entry->error_count; i++)
        json_array_append_new(errors, json_string(entry->errors[i]));
    json_t *item =
        json_pack("{ss so so so so sb so}", "name", entry->name, "version",
                  version_or_null(entry->serving ? entry->serving->version : 0), "versions",
                  versions, "pinned", version_or_null(entry->pinned), "candidate",
                  route_describe_candidate(entry), "stock", entry->is_stock, "errors", errors);
    if (entry->is_unloaded)
        json_object_set_new(item, "unloaded", json_true());
    if (entry->serving)
        json_object_update_new(item, model_summary(entry->serving));
    return item;
}

bool route_list_models(struct errand *errand)
{
    struct page page;
    if (!parameter_page(errand, USUAL_LIMIT, &page))
        return false;
    struct catalog *catalog = registry_acquire(errand->service->registry);
    size_t count, next = 0;
    const struct catalog_entry *entries = catalog_entries(catalog, &count);
    /* A cursor is the last name of its page, so it outlives a reload. */
    while (page.cursor && next < count && strcmp(entries[next].name, page.cursor) <= 0)
        next++;
    json_t *items = json_array();
    while (next < count && json_array_size(items) < page.limit)
        json_array_append_new(items, describe(&entries[next++]));
    pages_answer(errand, items, next < count ? entries[next - 1].name : NULL);
    catalog_unref(catalog);
    return true;
}

bool route_list_versions(struct errand *errand)
{
    struct catalog *catalog = registry_acquire(errand->service->registry);
    const struct catalog_entry *entry = catalog_entry(catalog, span_of(errand->subject));
    json_t *items = json_array();
    for (size_t i = 0; entry && i < entry->version_count; i++) {
        const struct model *model = entry->versions[i].model;
        if (!model)
            continue;
        json_t *item = json_pack("{si sb}", "version", (int)model->version, "serving",
                                 model == entry->serving);
        json_object_update_new(item, model_summary(model));
        json_object_set_new(item, "points", curve_describe(model));
        json_array_append_new(items, item);
    }
    if (entry) {
        json_t *json = json_pack("{so sn so}", "items", items, "next", "model", describe(entry));
        errand_answer(errand, json);
    } else {
        json_decref(items);
        error_set(&errand->error, ERROR_NOT_FOUND, "model \"%.*s\" does not exist",
                  SPAN_QUOTED(span_of(errand->subject)));
    }
    catalog_unref(catalog);
    return entry;
}

/* From the disk, as an old version may not be loaded. Returns it as a model too, or NULL. */
static struct model *read_version(struct errand *errand, const char *name, const char *number,
                                  struct buffer *text)
{
    uint64_t version;
    if (!number_parse_whole(span_of(number), 1, MAX_VERSION, &version)) {
        error_set(&errand->error, ERROR_USAGE, "version must be a whole number from 1");
        return NULL;
    }
    if (!model_dir_read(errand->service->models, name, (unsigned)version, text, &errand->error))
        return NULL;
    struct model *model = model_parse(buffer_span(text), name, (unsigned)version, &errand->error);
    if (!model) {
        error_prefix(&errand->error, "version %s is broken: ", number);
        errand->error.code = ERROR_CONFLICT;
    }
    return model;
}

bool route_download_model(struct errand *errand)
{
    char *name = errand->subject, *mark = strchr(name, '@'), serving[NUMBER_TEXT_SIZE];
    const char *version = mark ? mark + 1 : parameter_text(errand, "version");
    if (mark)
        *mark = '\0';
    struct catalog *catalog = registry_acquire(errand->service->registry);
    const struct catalog_entry *entry = catalog_entry(catalog, span_of(name));
    const struct model *newest = catalog_resolve(catalog, span_of(name), &errand->error);
    text_format(serving, sizeof serving, "%u", newest ? newest->version : 0);
    version = version ? version : serving;
    bool is_stock = newest && entry->is_stock && strcmp(version, serving) == 0;
    if (is_stock)
        document_write(&errand->reply, model_to_json(newest), JSON_INDENT(1));
    struct model *model =
        newest && !is_stock ? read_version(errand, name, version, &errand->reply) : NULL;
    model_unref(model);
    catalog_unref(catalog);
    return is_stock || model;
}

/* `written` is the version that the request made, or 0. */
static bool answer_with_entry(struct errand *errand, unsigned written)
{
    struct catalog *catalog = registry_refresh(errand->service->registry);
    const struct catalog_entry *entry = catalog_entry(catalog, span_of(errand->subject));
    json_t *json = entry ? describe(entry) : json_pack("{ss}", "name", errand->subject);
    if (written)
        json_object_set_new(json, "uploaded", json_integer(written));
    catalog_unref(catalog);
    return errand_answer(errand, json);
}

static bool check_name(struct errand *errand)
{
    if (!model_name_is_valid(errand->subject))
        return error_fail(&errand->error, ERROR_USAGE,
                          "a model's name is up to %d letters, digits, '.', '_' and '-', and "
                          "starts with a letter or digit",
                          MAX_MODEL_NAME_BYTES);
    return !model_name_is_reserved(errand->subject) ||
           error_fail(&errand->error, ERROR_CONFLICT,
                      "%s is a stock model, which cannot be changed", errand->subject);
}

bool route_upload_model(struct errand *errand)
{
    if (!check_name(errand))
        return false;
    if (errand->body.text.length > MAX_MODEL_FILE_BYTES)
        return error_fail(&errand->error, ERROR_TOO_LARGE, "a model file is at most %d bytes",
                          MAX_MODEL_FILE_BYTES);
    struct model *model =
        model_parse(buffer_span(&errand->body.text), errand->subject, 1, &errand->error);
    if (!model) {
        error_prefix(&errand->error, "the body is not a model file: ");
        errand->error.code = ERROR_BAD_REQUEST;
        return false;
    }
    bool is_saved = installer_save(errand->service, model, &errand->error);
    errand->status = 201;
    errand_record(errand, "upload", errand->subject, "version %u", model->version);
    bool is_done = is_saved && answer_with_entry(errand, model->version);
    model_unref(model);
    return is_done;
}

bool route_activate_model(struct errand *errand)
{
    if (!parameters_read(errand) || !check_name(errand))
        return false;
    const char *name = errand->subject, *number = parameter_text(errand, "version");
    struct catalog *catalog = registry_refresh(errand->service->registry);
    bool exists = catalog_entry(catalog, span_of(name));
    catalog_unref(catalog);
    if (!exists)
        return error_fail(&errand->error, ERROR_NOT_FOUND, "model \"%s\" does not exist", name);
    if (!number)
        return error_fail(&errand->error, ERROR_USAGE,
                          "version is missing; send its number, or null to unpin");
    errand_record(errand, *number ? "activate" : "unpin", name, "%s%s", *number ? "version " : "",
                  number);
    struct buffer text = {0};
    struct model *model = *number ? read_version(errand, name, number, &text) : NULL;
    bool is_done =
        (model || !*number) &&
        installer_pin(errand->service, name, model ? model->version : 0, &errand->error) &&
        answer_with_entry(errand, 0);
    model_unref(model);
    buffer_free(&text);
    return is_done;
}
