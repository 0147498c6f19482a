/*
 * A table's text as UTF-8 CSV, whatever it came as, seen through a window that slides along it. So
 * a file of any length can be read, and read again, in a few megabytes.
 */
#pragma once

#include "base/buffer.h"

struct source;

/* What the text came as. The encoding is sure once the end has been seen. */
struct source_form {
    bool is_gzip, is_json;
    const char *encoding; /* NULL for UTF-8 */
};

/* "-" is standard input. The window is at the start. */
struct source *source_open(const char *path, struct error *error);

/* Takes the bytes, even on failure. The window holds the whole text, of at most `limit` bytes. */
struct source *source_of_bytes(struct buffer *bytes, size_t limit, struct error *error);

/* Makes the bytes UTF-8, in place, leaving JSON as it is. */
bool source_unpack(struct buffer *bytes, size_t limit, struct error *error);

/* It lasts until the next call that moves it. Unless it is the last, it has at least 4 MiB. */
struct span source_window(const struct source *source);
bool source_is_at_end(const struct source *source);

bool source_rewind(struct source *source, struct error *error);
bool source_slide(struct source *source, size_t bytes, struct error *error);

/* Rewinds, and widens the window to the whole text for good. */
bool source_hold(struct source *source, size_t limit, struct error *error);

/* Gives up the window and the file until the next rewind, unless the text is held. */
void source_rest(struct source *source);

struct source_form source_form(const struct source *source);

void source_close(struct source *source);
