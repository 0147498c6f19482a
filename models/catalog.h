/* The models on offer at one moment. Once sealed it never changes, and threads share it. */
#pragma once

#include "models/model.h"

struct catalog_version {
    unsigned number;
    struct model *model; /* NULL if it is broken, or too old to be kept loaded */
};

/* Every version under one name. */
struct catalog_entry {
    char name[MAX_MODEL_NAME_BYTES + 1];
    bool is_stock;
    bool is_unloaded;            /* nothing serves, but it keeps its assets from other models */
    unsigned pinned;             /* 0 if none is */
    const struct model *serving; /* one of the versions, or NULL */
    size_t version_count, error_count;
    struct catalog_version *versions; /* newest first */
    char **errors;
};

struct catalog;

/* Building: add entries and their versions, then seal. An entry's address holds until the next. */
struct catalog *catalog_create(void);
struct catalog_entry *catalog_add(struct catalog *catalog, const char *name);

/* Takes a reference to `model`, which may be NULL. Add the newest first. */
void catalog_add_version(struct catalog_entry *entry, unsigned number, struct model *model);
void catalog_add_error(struct catalog_entry *entry, const char *message);

/*
 * Settles what serves: the newest loaded version that is not above the pin. Where two models list
 * an asset, both get an error, and the one named after the asset, or else the first, serves it.
 */
void catalog_seal(struct catalog *catalog);

/* The rest is for a sealed catalog, from any thread. Results live as long as it does. */
struct catalog *catalog_ref(struct catalog *catalog);
void catalog_unref(struct catalog *catalog);

/* In order of name. */
const struct catalog_entry *catalog_entries(const struct catalog *catalog, size_t *count);
const struct catalog_entry *catalog_entry(const struct catalog *catalog, struct span name);

/* The entry that has the asset, even if it is unloaded; or NULL. */
const struct catalog_entry *catalog_owner(const struct catalog *catalog, struct span asset);

/* The model that lists the asset, or NULL. */
const struct model *catalog_for_asset(const struct catalog *catalog, struct span asset);

/* The model for "name" or "name@version"; otherwise NULL and an error. */
const struct model *catalog_resolve(const struct catalog *catalog, struct span reference,
                                    struct error *error);
