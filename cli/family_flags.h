/* Families as the command line names them. */
#pragma once

#include "base/text.h"
#include "models/families/family.h"

/* Sets `family` to one that can be trained, or to NULL for "auto". */
bool family_flags_find(struct span name, const struct family **family, struct error *error);

/* Lists the families with their options, and the inputs. */
void family_flags_print_help(void);
