/* The layout of a models folder: NAME/VERSION.json, and NAME/pinned. */
#pragma once

#include "models/model.h"

#define PIN_FILE "pinned"

/* Whether a folder may be called this. */
bool model_name_is_valid(const char *name);

/* The asset's own name where that is valid and free; otherwise a slug with a short hash. */
void model_name_for_asset(const char *asset, char name[MAX_MODEL_NAME_BYTES + 1]);

/* The version in a file name such as "12.json", or 0. */
unsigned model_dir_version(const char *file_name);

/*
 * Names the model after its first asset, and writes it as that name's next version. The file
 * appears whole or not at all, never replaces another, and is known to load. Returns its path, to
 * free, or NULL.
 */
char *model_dir_save(const char *directory, struct model *model, struct error *error);
