#include "models/catalog.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"

/* An asset that a serving model lists. */
struct claim {
    const char *asset;
    struct catalog_entry *entry;
    uint64_t hash;
};

struct catalog {
    atomic_size_t references;
    size_t entry_count, claim_count;
    struct catalog_entry *entries;
    struct claim *claims; /* once sealed, a hash table that is at most half full */
    size_t claim_mask;
};

struct catalog *catalog_create(void)
{
    struct catalog *catalog = memory_array(1, sizeof *catalog);
    atomic_init(&catalog->references, 1);
    catalog->entries = memory_array(0, sizeof *catalog->entries);
    catalog->claims = memory_array(1, sizeof *catalog->claims);
    return catalog;
}

struct catalog_entry *catalog_add(struct catalog *catalog, const char *name)
{
    catalog->entries =
        memory_grow(catalog->entries, catalog->entry_count, sizeof *catalog->entries);
    struct catalog_entry *entry = &catalog->entries[catalog->entry_count++];
    *entry = (struct catalog_entry){0};
    text_format(entry->name, sizeof entry->name, "%s", name);
    return entry;
}

void catalog_add_version(struct catalog_entry *entry, unsigned number, struct model *model)
{
    entry->versions = memory_grow(entry->versions, entry->version_count, sizeof *entry->versions);
    entry->versions[entry->version_count++] =
        (struct catalog_version){number, model ? model_ref(model) : NULL};
}

void catalog_add_error(struct catalog_entry *entry, const char *message)
{
    entry->errors = memory_grow(entry->errors, entry->error_count, sizeof *entry->errors);
    entry->errors[entry->error_count++] = memory_copy_text(message);
}

static int by_name(const void *left, const void *right)
{
    return strcmp(((const struct catalog_entry *)left)->name,
                  ((const struct catalog_entry *)right)->name);
}

/* Among claims to one asset, the one that serves comes first. */
static int by_asset(const void *left, const void *right)
{
    const struct claim *a = left, *b = right;
    int order = strcmp(a->asset, b->asset);
    if (order == 0)
        order = !strcmp(b->entry->name, b->asset) - !strcmp(a->entry->name, a->asset);
    return order ? order : by_name(a->entry, b->entry);
}

static void choose_serving(struct catalog_entry *entry)
{
    for (size_t i = 0; i < entry->version_count && !entry->serving; i++)
        if (!entry->pinned || entry->versions[i].number <= entry->pinned)
            entry->serving = entry->versions[i].model;
    if (entry->pinned && (!entry->serving || entry->serving->version != entry->pinned)) {
        char message[128];
        text_format(message, sizeof message, "the pinned version, %u, is missing or broken",
                    entry->pinned);
        catalog_add_error(entry, message);
    }
}

static void drop_rival_claims(struct catalog *catalog)
{
    size_t kept = 0;
    for (size_t i = 0; i < catalog->claim_count; i++) {
        struct claim claim = catalog->claims[i];
        if (kept == 0 || strcmp(catalog->claims[kept - 1].asset, claim.asset) != 0) {
            catalog->claims[kept++] = claim;
            continue;
        }
        struct catalog_entry *winner = catalog->claims[kept - 1].entry;
        if (winner == claim.entry)
            continue;
        char message[ERROR_MESSAGE_SIZE];
        text_format(message, sizeof message,
                    "models %s and %s both list asset \"%s\"; %s serves it", winner->name,
                    claim.entry->name, claim.asset, winner->name);
        catalog_add_error(winner, message);
        catalog_add_error(claim.entry, message);
    }
    catalog->claim_count = kept;
}

/* The high bits are the well mixed ones. */
static uint64_t hash_of(struct span asset)
{
    uint64_t hash = span_hash(asset, 0);
    return (hash ^ hash >> 32) * UINT64_C(0x9E3779B97F4A7C15) >> 32;
}

static void hash_claims(struct catalog *catalog)
{
    size_t size = 1;
    while (size < 2 * catalog->claim_count)
        size *= 2;
    struct claim *table = memory_array(size, sizeof *table);
    catalog->claim_mask = size - 1;
    for (size_t i = 0; i < catalog->claim_count; i++) {
        size_t place = catalog->claims[i].hash;
        while (table[place & catalog->claim_mask].asset)
            place++;
        table[place & catalog->claim_mask] = catalog->claims[i];
    }
    free(catalog->claims);
    catalog->claims = table;
}

void catalog_seal(struct catalog *catalog)
{
    qsort(catalog->entries, catalog->entry_count, sizeof *catalog->entries, by_name);
    for (size_t i = 0; i < catalog->entry_count; i++) {
        struct catalog_entry *entry = &catalog->entries[i];
        choose_serving(entry);
        for (size_t j = 0; entry->serving && j < entry->serving->asset_count; j++) {
            catalog->claims =
                memory_grow(catalog->claims, catalog->claim_count, sizeof(struct claim));
            const char *asset = entry->serving->assets[j];
            catalog->claims[catalog->claim_count++] =
                (struct claim){asset, entry, hash_of(span_of(asset))};
        }
        entry->serving = entry->is_unloaded ? NULL : entry->serving;
    }
    qsort(catalog->claims, catalog->claim_count, sizeof *catalog->claims, by_asset);
    drop_rival_claims(catalog);
    hash_claims(catalog);
}

struct catalog *catalog_ref(struct catalog *catalog)
{
    atomic_fetch_add(&catalog->references, 1);
    return catalog;
}

void catalog_unref(struct catalog *catalog)
{
    if (!catalog || atomic_fetch_sub(&catalog->references, 1) > 1)
        return;
    for (size_t i = 0; i < catalog->entry_count; i++) {
        struct catalog_entry *entry = &catalog->entries[i];
        for (size_t j = 0; j < entry->version_count; j++)
            model_unref(entry->versions[j].model);
        for (size_t j = 0; j < entry->error_count; j++)
            free(entry->errors[j]);
        free(entry->versions);
        free(entry->errors);
    }
    free(catalog->entries);
    free(catalog->claims);
    free(catalog);
}

const struct catalog_entry *catalog_entries(const struct catalog *catalog, size_t *count)
{
    *count = catalog->entry_count;
    return catalog->entries;
}

static int compare_span(const struct span *key, const char *text)
{
    size_t length = strlen(text);
    int order = memcmp(key->data, text, key->length < length ? key->length : length);
    return order ? order : (key->length > length) - (key->length < length);
}

static int match_entry(const void *key, const void *entry)
{
    return compare_span(key, ((const struct catalog_entry *)entry)->name);
}

const struct catalog_entry *catalog_entry(const struct catalog *catalog, struct span name)
{
    return bsearch(&name, catalog->entries, catalog->entry_count, sizeof *catalog->entries,
                   match_entry);
}

const struct catalog_entry *catalog_owner(const struct catalog *catalog, struct span asset)
{
    uint64_t hash = hash_of(asset);
    for (size_t place = hash;; place++) {
        const struct claim *claim = &catalog->claims[place & catalog->claim_mask];
        if (!claim->asset || (claim->hash == hash && span_is(asset, claim->asset)))
            return claim->entry;
    }
}

const struct model *catalog_for_asset(const struct catalog *catalog, struct span asset)
{
    const struct catalog_entry *owner = catalog_owner(catalog, asset);
    return owner ? owner->serving : NULL;
}

static const struct model *find_version(const struct catalog_entry *entry, struct span text,
                                        struct error *error)
{
    uint64_t number;
    bool is_number = number_parse_whole(text, 1, MAX_VERSION, &number);
    for (size_t i = 0; is_number && i < entry->version_count; i++) {
        if (entry->versions[i].number != number)
            continue;
        if (!entry->versions[i].model)
            error_set(error, ERROR_NOT_FOUND,
                      "model \"%s\" version %u is not loaded: it is broken, or older than the "
                      "versions_loaded setting keeps",
                      entry->name, entry->versions[i].number);
        return entry->versions[i].model;
    }
    error_set(error, ERROR_NOT_FOUND, "model \"%s\" has no version \"%.*s\"", entry->name,
              SPAN_QUOTED(text));
    return NULL;
}

const struct model *catalog_resolve(const struct catalog *catalog, struct span reference,
                                    struct error *error)
{
    const char *mark = memchr(reference.data, '@', reference.length);
    struct span name = {reference.data, mark ? (size_t)(mark - reference.data) : reference.length};
    const struct catalog_entry *entry = catalog_entry(catalog, name);
    if (!entry || entry->is_unloaded) {
        error_set(error, ERROR_NOT_FOUND, "model \"%.*s\" %s", SPAN_QUOTED(name),
                  entry ? "is unloaded" : "does not exist");
        return NULL;
    }
    if (mark)
        return find_version(entry, (struct span){mark + 1, reference.length - name.length - 1},
                            error);
    if (!entry->serving)
        error_set(error, ERROR_NOT_FOUND, "model \"%s\" has no valid version", entry->name);
    return entry->serving;
}
