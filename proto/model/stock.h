/* The models that are compiled into the program. */
#pragma once

#include "base/embedded.h"
#include "models/model.h"

/* The one that is trained here, for any site. */
#define STOCK_GENERAL "general"

/* Made from models/stock/ by scripts/embed, and named without ".json". */
extern const struct embedded_file stock_models[];

/* A model with one reference, or NULL if none has that name. */
struct model *stock_load(struct span name);
