#include "proto/model/model_loader.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/parallel.h"
#include "proto/model/model_dir.h"
#include "proto/model/model_json.h"
#include "proto/model/model_listing.h"
#include "proto/model/stock.h"

enum {
    RELATIVE_PATH_SIZE = MAX_MODEL_NAME_BYTES + 32,
};

struct model_loader {
    char *directory;
    size_t versions_loaded;
    struct model_listing listing;
    struct catalog *catalog;
    GHashTable *unloaded; /* names */
};

static bool take_content(struct listed_file *file, struct span text, struct error *error)
{
    if (file->version == VERSION_OF_PIN)
        return model_dir_parse_pin(text, &file->pin, error);
    struct model *model = model_parse(text, file->name, file->version, error);
    if (!model)
        return false;
    model_unref(file->model);
    file->model = model;
    return true;
}

/* On failure the file keeps what it held before. */
static void read_file(const struct model_loader *loader, struct listed_file *file)
{
    char relative[RELATIVE_PATH_SIZE], path[PATH_MAX + RELATIVE_PATH_SIZE];
    listed_file_path(file, relative, sizeof relative);
    (void)snprintf(path, sizeof path, "%s/%s", loader->directory, relative);
    struct buffer text = {0};
    struct error error;
    /* Without O_NONBLOCK, a named pipe would stall every later reload. */
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        error_set(&error, ERROR_FAILED, "cannot open it: %s", strerror(errno));
        file->mark =
            (struct file_mark){.inode = UINT64_MAX}; /* so that the next scan tries again */
    }
    bool sound = descriptor >= 0 && buffer_read(&text, descriptor, MAX_MODEL_FILE_BYTES, &error) &&
                 take_content(file, buffer_span(&text), &error);
    if (!sound)
        error_prefix(&error, "%s: ", relative);
    free(file->fault);
    file->fault = sound ? NULL : memory_copy_text(error.message);
    file->was_read = true;
    if (descriptor >= 0)
        close(descriptor);
    buffer_free(&text);
    parallel_give_way();
}

/* Carries over what is known of each file. Returns whether anything differs. */
static bool inherit(struct model_listing *listing, const struct model_listing *earlier, bool reread)
{
    bool differs = reread || listing->count != earlier->count;
    for (struct listed_file *file = listing->files; file < listing->files + listing->count;
         file++) {
        const struct listed_file *before = model_listing_find(earlier, file);
        bool same = before && memcmp(&before->mark, &file->mark, sizeof file->mark) == 0;
        differs |= !same;
        if (!before)
            continue;
        file->was_read = before->was_read && same && !reread;
        file->model = before->model ? model_ref(before->model) : NULL;
        file->pin = before->pin;
        file->fault = before->fault ? memory_copy_text(before->fault) : NULL;
    }
    return differs;
}

/* Adds the files from `file` that share its name, and returns the first that does not. */
static struct listed_file *add_entry(const struct model_loader *loader, struct catalog *catalog,
                                     struct listed_file *file, const struct listed_file *end)
{
    struct catalog_entry *entry = catalog_add(catalog, file->name);
    entry->is_unloaded = g_hash_table_contains(loader->unloaded, entry->name);
    size_t loaded = 0;
    bool can_serve = false;
    for (; file < end && strcmp(file->name, entry->name) == 0; file++) {
        bool may_serve = !entry->pinned || file->version <= entry->pinned;
        if (loaded >= loader->versions_loaded && (can_serve || !may_serve)) {
            model_unref(file->model);
            file->model = NULL;
            file->was_read = false;
        } else if (!file->was_read) {
            read_file(loader, file);
        }
        if (file->was_read && file->fault)
            catalog_add_error(entry, file->fault);
        if (file->version == VERSION_OF_PIN)
            entry->pinned = file->pin;
        else
            catalog_add_version(entry, file->version, file->model);
        loaded += file->model != NULL;
        can_serve |= file->model && may_serve;
    }
    return file;
}

static void add_stock(struct catalog *catalog, const struct embedded_file *file, bool is_shadowed)
{
    struct error error;
    struct model *model = model_parse(file->text, file->name, 1, &error);
    struct catalog_entry *entry = catalog_add(catalog, file->name);
    entry->is_stock = true;
    catalog_add_version(entry, 1, model);
    if (!model)
        catalog_add_error(entry, error.message);
    if (is_shadowed)
        catalog_add_error(entry, "a folder has this stock model's name, and is ignored; rename it");
    model_unref(model);
}

static bool is_stock(const char *name)
{
    const struct embedded_file *file = stock_models;
    while (file->name && strcmp(file->name, name) != 0)
        file++;
    return file->name != NULL;
}

static void rebuild(struct model_loader *loader)
{
    struct catalog *catalog = catalog_create();
    const struct model_listing *listing = &loader->listing;
    for (const struct embedded_file *stock = stock_models; stock->name; stock++) {
        bool is_shadowed = false;
        for (size_t i = 0; i < listing->count; i++)
            is_shadowed |= strcmp(listing->files[i].name, stock->name) == 0;
        add_stock(catalog, stock, is_shadowed);
    }
    for (size_t i = 0; i < listing->count;) {
        struct listed_file *file = &listing->files[i];
        i += is_stock(file->name)
                 ? 1
                 : (size_t)(add_entry(loader, catalog, file, listing->files + listing->count) -
                            file);
    }
    catalog_seal(catalog);
    catalog_unref(loader->catalog);
    loader->catalog = catalog;
}

struct model_loader *model_loader_create(const char *directory, size_t versions_loaded)
{
    struct model_loader *loader = memory_array(1, sizeof *loader);
    loader->directory = directory ? memory_copy_text(directory) : NULL;
    loader->versions_loaded = versions_loaded;
    loader->unloaded = g_hash_table_new_full(g_str_hash, g_str_equal, free, NULL);
    rebuild(loader);
    return loader;
}

bool model_loader_scan(struct model_loader *loader, bool reread, bool *changed, struct error *error)
{
    *changed = false;
    if (!loader->directory)
        return true;
    struct model_listing listing;
    if (!model_listing_make(&listing, loader->directory, error)) {
        model_listing_clear(&listing);
        return false;
    }
    *changed = inherit(&listing, &loader->listing, reread);
    model_listing_clear(&loader->listing);
    loader->listing = listing;
    if (*changed)
        rebuild(loader);
    return true;
}

void model_loader_set_unloaded(struct model_loader *loader, const char *name, bool is_unloaded)
{
    if (is_unloaded)
        g_hash_table_add(loader->unloaded, memory_copy_text(name));
    else
        g_hash_table_remove(loader->unloaded, name);
    rebuild(loader);
}

struct catalog *model_loader_catalog(const struct model_loader *loader)
{
    return loader->catalog;
}

void model_loader_destroy(struct model_loader *loader)
{
    model_listing_clear(&loader->listing);
    catalog_unref(loader->catalog);
    g_hash_table_destroy(loader->unloaded);
    free(loader->directory);
    free(loader);
}
