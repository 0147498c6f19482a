/* The bytes of a file, a pipe or a block of memory, which can be read more than once. */
#pragma once

#include "base/buffer.h"

enum {
    ORIGIN_CHUNK = 256 * 1024
};

struct origin;

/* "-" is standard input. What a pipe gives is kept: a little in memory, the rest in $TMPDIR. */
struct origin *origin_open(const char *path, struct error *error);

/* Borrows the bytes. */
struct origin *origin_of_memory(struct span bytes);

/* Appends the next ORIGIN_CHUNK bytes, or fewer at the end. */
bool origin_read(struct origin *origin, struct buffer *out, struct error *error);

/* Later readings end where the first did, even if the file has grown since. */
void origin_rewind(struct origin *origin);

/* Rewinds, and gives up the descriptor of a file until it is next read. */
void origin_rest(struct origin *origin);

void origin_close(struct origin *origin);
