/* A file that scripts/embed has compiled into the program. */
#pragma once

#include "base/text.h"

struct embedded_file {
    const char *name; /* NULL ends a list */
    struct span text;
};
