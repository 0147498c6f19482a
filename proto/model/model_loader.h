/* Turns a models folder into catalogs, reading again only the files that have changed. */
#pragma once

#include "models/catalog.h"

struct model_loader;

/* `directory` may be NULL for the stock models alone. Of each model, the newest `versions_loaded`
 * valid versions stay in memory, and the one that serves. One thread at a time may use a loader. */
struct model_loader *model_loader_create(const char *directory, size_t versions_loaded);

/*
 * Looks at the folder, and sets `changed` if the catalog is new. `reread` distrusts the files'
 * times. If the folder cannot be read, that is the error, and the catalog stays as it was.
 */
bool model_loader_scan(struct model_loader *loader, bool reread, bool *changed,
                       struct error *error);

/* Keeps a model from serving, or lets it again. It makes a new catalog. */
void model_loader_set_unloaded(struct model_loader *loader, const char *name, bool is_unloaded);

/* The latest catalog, valid until the next scan unless the caller takes a reference. */
struct catalog *model_loader_catalog(const struct model_loader *loader);

void model_loader_destroy(struct model_loader *loader);
