#include "proto/model/model_listing.h"

#include <dirent.h>
#include <errno.h>
#include <glib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "proto/model/model_dir.h"

static int in_order(const void *left, const void *right)
{
    const struct listed_file *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->version < b->version) - (a->version > b->version);
}

static int64_t nanoseconds(struct timespec time)
{
    return (int64_t)((uint64_t)time.tv_sec * 1000000000U + (uint64_t)time.tv_nsec);
}

static void add_file(struct model_listing *listing, const char *name, unsigned version,
                     const struct stat *status)
{
    listing->files = memory_grow(listing->files, listing->count, sizeof *listing->files);
    struct listed_file *file = &listing->files[listing->count++];
    *file = (struct listed_file){
        .version = version,
        .mark = {status->st_ino, (uint64_t)status->st_size, nanoseconds(status->st_mtim),
                 nanoseconds(status->st_ctim)},
    };
    text_format(file->name, sizeof file->name, "%s", name);
}

static unsigned version_of(const char *file_name)
{
    return strcmp(file_name, PIN_FILE) == 0 ? VERSION_OF_PIN : model_dir_version(file_name);
}

static int is_model_file(const struct dirent *entry)
{
    return version_of(entry->d_name) != 0;
}

static int is_model_folder(const struct dirent *entry)
{
    return model_name_is_valid(entry->d_name);
}

/* Links are followed, as a mounted volume is often one that gets swapped. Returns 0 or an errno. */
static int list_folder(struct model_listing *listing, const char *directory, const char *name)
{
    char *folder = g_build_filename(directory, name, NULL);
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_model_file, NULL), cause = count < 0 ? errno : 0;
    for (int i = 0; i < count; i++) {
        char *path = g_build_filename(folder, entries[i]->d_name, NULL);
        struct stat status;
        if (stat(path, &status) == 0)
            add_file(listing, name, version_of(entries[i]->d_name), &status);
        g_free(path);
        free(entries[i]);
    }
    free(entries);
    g_free(folder);
    /* Reading this stand-in will fail, and so say in the model list why the folder is closed. */
    if (cause == EACCES)
        add_file(listing, name, VERSION_OF_PIN, &(struct stat){0});
    return cause == ENOTDIR || cause == ENOENT || cause == ELOOP || cause == EACCES ? 0 : cause;
}

bool model_listing_make(struct model_listing *listing, const char *directory, struct error *error)
{
    *listing = (struct model_listing){.files = memory_array(0, sizeof *listing->files)};
    struct dirent **entries = NULL;
    int count = scandir(directory, &entries, is_model_folder, NULL), cause = count < 0 ? errno : 0;
    for (int i = 0; i < count; i++) {
        cause = cause ? cause : list_folder(listing, directory, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    qsort(listing->files, listing->count, sizeof *listing->files, in_order);
    return !cause || error_fail(error, cause == ENOENT ? ERROR_NOT_FOUND : ERROR_FAILED,
                                "cannot read the models folder %s: %s", directory, strerror(cause));
}

const struct listed_file *model_listing_find(const struct model_listing *listing,
                                             const struct listed_file *like)
{
    return listing->count ? bsearch(like, listing->files, listing->count, sizeof *like, in_order)
                          : NULL;
}

void listed_file_path(const struct listed_file *file, char *out, size_t size)
{
    if (file->version == VERSION_OF_PIN)
        text_format(out, size, "%s/" PIN_FILE, file->name);
    else
        text_format(out, size, "%s/%u.json", file->name, file->version);
}

void model_listing_clear(struct model_listing *listing)
{
    for (size_t i = 0; i < listing->count; i++) {
        model_unref(listing->files[i].model);
        free(listing->files[i].fault);
    }
    free(listing->files);
    *listing = (struct model_listing){0};
}
