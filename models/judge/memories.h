/* What the judge remembers of each asset, from one reading to the next. For one thread at a time.
 */
#pragma once

#include "models/model.h"
#include "models/solar/quality.h"
#include "models/solar/sky.h"

struct asset_memory {
    struct sky_memory sky;
    struct tracker_spell tracker;
};

struct memories;

struct memories *memories_create(void);

/* Each version of a model has its own memory of an asset. It starts empty. The model must outlive
 * the memories. */
struct asset_memory *memories_find(struct memories *memories, const struct model *model,
                                   struct span asset);

void memories_destroy(struct memories *memories);
