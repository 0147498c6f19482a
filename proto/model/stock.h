/* The models that are compiled into the program. */
#pragma once

#include "base/text.h"

struct embedded_file {
    const char *name; /* without its extension; NULL ends a list */
    struct span text;
};

/* Made from models/stock/ by scripts/embed. */
extern const struct embedded_file stock_models[];
