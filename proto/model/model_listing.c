#include "proto/model/model_listing.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

/* Links are followed, as a mounted volume is often a link that gets swapped. */
static bool list_folder(struct model_listing *listing, int parent, const char *name)
{
    int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *folder = descriptor < 0 ? NULL : fdopendir(descriptor);
    if (!folder) {
        int cause = errno;
        if (descriptor >= 0)
            close(descriptor);
        /* Reading this stand-in will fail, and so say in the model list why the folder is closed.
         */
        if (cause == EACCES)
            add_file(listing, name, VERSION_OF_PIN, &(struct stat){0});
        errno = cause;
        return cause == ENOTDIR || cause == ENOENT || cause == ELOOP || cause == EACCES;
    }
    for (const struct dirent *entry; (entry = readdir(folder));) {
        bool is_pin = strcmp(entry->d_name, PIN_FILE) == 0;
        unsigned version = is_pin ? VERSION_OF_PIN : model_dir_version(entry->d_name);
        struct stat status;
        if (version && fstatat(descriptor, entry->d_name, &status, 0) == 0)
            add_file(listing, name, version, &status);
    }
    closedir(folder);
    return true;
}

bool model_listing_make(struct model_listing *listing, const char *directory, struct error *error)
{
    *listing = (struct model_listing){.files = memory_array(0, sizeof *listing->files)};
    DIR *top = opendir(directory);
    bool listed = top != NULL;
    for (const struct dirent *entry; listed && (entry = readdir(top));)
        listed =
            !model_name_is_valid(entry->d_name) || list_folder(listing, dirfd(top), entry->d_name);
    if (!listed)
        error_set(error, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_FAILED,
                  "cannot read the models folder %s: %s", directory, strerror(errno));
    if (top)
        closedir(top);
    qsort(listing->files, listing->count, sizeof *listing->files, in_order);
    return listed;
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
