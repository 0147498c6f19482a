#pragma once

#include "base/buffer.h"

/*
 * Turns a table's bytes into UTF-8. UTF-16 is known by its mark or its zero
 * bytes; other text that is not UTF-8 is taken as Windows-1252. Fails for a file that is not text.
 * `source` names the encoding that it was in, or is NULL for UTF-8.
 */
bool encoding_to_utf8(struct buffer *text, const char **source, struct error *error);
