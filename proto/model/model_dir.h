/* The layout of a models folder: NAME/VERSION.json, and NAME/pinned. */
#pragma once

#include "base/buffer.h"
#include "models/model.h"

#define PIN_FILE "pinned"

enum {
    MAX_MODEL_FILE_BYTES = 16 * 1024 * 1024,
    VERSION_OF_PIN = MAX_VERSION + 1, /* stands for the pin file */
};

/* Whether a folder may be called this. */
bool model_name_is_valid(const char *name);

/* Whether it is a stock model's, in any case. */
bool model_name_is_reserved(const char *name);

/* The asset's own name where that is valid and free; otherwise a slug with a short hash. */
void model_name_for_asset(const char *asset, char name[MAX_MODEL_NAME_BYTES + 1]);

/* The version in a file name such as "12.json", or 0. */
unsigned model_dir_version(const char *file_name);

/*
 * Writes a model as its name's next version, after naming it for its first asset if it has none.
 * The file appears whole or not at all, never replaces another, and is known to load. Returns its
 * path, to free, or NULL.
 */
char *model_dir_save(const char *directory, struct model *model, struct error *error);

/* What that would write. */
bool model_dir_make_text(struct model *model, struct buffer *text, struct error *error);

/* These append, replace and remove a version's file. The name is valid. */
bool model_dir_read(const char *directory, const char *name, unsigned version, struct buffer *text,
                    struct error *error);
bool model_dir_write(const char *directory, const char *name, unsigned version, struct span text,
                     struct error *error);
bool model_dir_remove(const char *directory, const char *name, unsigned version,
                      struct error *error);

/* Pins a version, or with 0 lets the highest serve. */
bool model_dir_pin(const char *directory, const char *name, unsigned version, struct error *error);
bool model_dir_parse_pin(struct span text, unsigned *version, struct error *error);
