/* Time zones as files mention them: in a sentence, a title or a cell. */
#pragma once

#include "proto/table/table_options.h"

/*
 * Whether the text mentions a zone, which need not be a known one. If it mentions several, `name`
 * is all of the text, and so is unknown. With `is_value`, a bare number is hours east of UTC.
 */
bool zone_words_find(struct span text, bool is_value, char name[MAX_ZONE_BYTES + 1]);

/* The seconds east of UTC of an abbreviation that means one offset the world over. */
bool zone_words_offset(struct span abbreviation, int *offset);

/* The offset of a column of clock times that is headed by its zone alone, as "MST". Else NULL. */
const char *zone_words_heading(const char *key);
