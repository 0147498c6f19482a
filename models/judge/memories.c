#include "models/judge/memories.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "base/word.h"

struct entry {
    const struct model *model;
    struct label asset;
    struct asset_memory memory;
};

struct memories {
    GHashTable *entries;
    struct entry *latest;
};

static guint hash_entry(gconstpointer key)
{
    const struct label *asset = &((const struct entry *)key)->asset;
    guint hash = 0;
    for (size_t i = 0; i < asset->length; i++)
        hash = hash * 33 + (unsigned char)asset->text[i];
    return hash;
}

static bool is_for(const struct entry *entry, const struct model *model, struct span asset)
{
    return entry->model == model && entry->asset.length == asset.length &&
           words_equal(entry->asset.text, asset.data, asset.length);
}

static gboolean is_same_entry(gconstpointer left, gconstpointer right)
{
    const struct entry *other = right;
    return is_for(left, other->model, label_span(&other->asset));
}

struct memories *memories_create(void)
{
    struct memories *memories = memory_array(1, sizeof *memories);
    memories->entries = g_hash_table_new_full(hash_entry, is_same_entry, free, NULL);
    return memories;
}

struct asset_memory *memories_find(struct memories *memories, const struct model *model,
                                   struct span asset)
{
    if (memories->latest && is_for(memories->latest, model, asset))
        return &memories->latest->memory;
    struct entry key = {model, {(uint8_t)asset.length}};
    memcpy(key.asset.text, asset.data, asset.length);
    memories->latest = g_hash_table_lookup(memories->entries, &key);
    if (!memories->latest) {
        memories->latest = memory_copy(&key, sizeof key);
        g_hash_table_add(memories->entries, memories->latest);
    }
    return &memories->latest->memory;
}

void memories_destroy(struct memories *memories)
{
    g_hash_table_destroy(memories->entries);
    free(memories);
}
