/* The models that are compiled into the program. */
#pragma once

#include "models/model.h"

/* The one that is trained here, for any site. */
#define STOCK_GENERAL "general"

struct embedded_file {
    const char *name; /* without its extension; NULL ends a list */
    struct span text;
};

/* Made from models/stock/ by scripts/embed. */
extern const struct embedded_file stock_models[];

/* A model with one reference, or NULL if none has that name. */
struct model *stock_load(struct span name);
