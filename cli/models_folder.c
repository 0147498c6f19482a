#include "cli/models_folder.h"

#include "base/log.h"

static bool scan(struct model_loader *loader, const char *wanted, struct error *error)
{
    bool changed;
    if (!model_loader_scan(loader, false, &changed, error))
        return false;
    size_t count;
    const struct catalog *catalog = model_loader_catalog(loader);
    for (const struct catalog_entry *entry = catalog_entries(catalog, &count); count--; entry++)
        for (size_t i = 0; i < entry->error_count; i++)
            log_line("model %s: %s", entry->name, entry->errors[i]);
    return !wanted || catalog_resolve(catalog, span_of(wanted), error);
}

struct model_loader *models_folder_load(const struct arguments *arguments, struct error *error)
{
    struct model_loader *loader = model_loader_create(arguments_get(arguments, "models"), SIZE_MAX);
    if (scan(loader, arguments_get(arguments, "model"), error))
        return loader;
    model_loader_destroy(loader);
    return NULL;
}
