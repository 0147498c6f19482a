/* The files in a models folder at one moment, with enough of each to tell when it changes. */
#pragma once

#include "proto/model/model_dir.h"

struct file_mark {
    uint64_t inode, size;
    int64_t modified_ns, changed_ns;
};

struct listed_file {
    char name[MAX_MODEL_NAME_BYTES + 1];
    unsigned version;
    struct file_mark mark;

    /* What the loader made of it. */
    bool was_read;
    struct model *model; /* the last good content, even if the file is broken now */
    unsigned pin;
    char *fault;
};

/* By name, and within a name the pin and then the newest first. */
struct model_listing {
    size_t count;
    struct listed_file *files;
};

/* Fails only if nothing can be said of the folder. Clear the listing afterwards either way. */
bool model_listing_make(struct model_listing *listing, const char *directory, struct error *error);

/* The entry with the same name and version, or NULL. */
const struct listed_file *model_listing_find(const struct model_listing *listing,
                                             const struct listed_file *like);

/* The path within the folder, such as "T1/3.json". */
void listed_file_path(const struct listed_file *file, char *out, size_t size);

void model_listing_clear(struct model_listing *listing);
