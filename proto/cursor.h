#pragma once

#include "base/text.h"

/* A place in a text, and the end of the part that is being read. */
struct cursor {
    const char *at, *end;
    size_t line; /* counted from 1 */
};

/* A slice is about a millisecond of work: worth handing to a thread, and short to wait behind. */
enum {
    SLICE_BYTES = 256 * 1024,
    SLICE_READINGS = 2048
};

static inline struct span cursor_rest(struct cursor cursor)
{
    return (struct span){cursor.at, (size_t)(cursor.end - cursor.at)};
}

/* The usual cause of a line that is far too long. */
#define LOST_BREAKS "were the line breaks lost, as with curl -d in place of --data-binary?"
