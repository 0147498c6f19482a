/* Delimited text, to and from cells (RFC 4180, with any line ending). */
#pragma once

#include "base/text.h"
#include "proto/cursor.h"
#include "proto/text/limits.h"

enum {
    CSV_LONGEST_QUOTE = 64 * 1024
};

struct record {
    size_t line;                       /* where it starts */
    struct span text;                  /* without its line break */
    const char *readable_end;          /* of the text that it lies in */
    size_t count;                      /* of cells; only the first CSV_MAX_COLUMNS are kept */
    size_t filled;                     /* cells up to the last that is not empty */
    struct span cell[CSV_MAX_COLUMNS]; /* without padding or outer quotes */
};

/*
 * Reads the next record that is not blank; false at the end. A quote that is not closed within
 * CSV_LONGEST_QUOTE bytes is taken as a plain character, so that it cannot swallow the rows after
 * it.
 */
bool csv_next(struct cursor *cursor, char delimiter, struct record *record);

/* The same, but it may leave out the cells after the first `wanted`, which is much quicker. */
bool csv_skim(struct cursor *cursor, char delimiter, size_t wanted, struct record *record);

/* Moves past one record, blank or not, without reading it. */
void csv_skip(struct cursor *cursor, char delimiter);

/* A cell's text with doubled quotes made single. It may be copied to `space`, and cut to `size`. */
struct span csv_text(struct span cell, char *space, size_t size);

#define CSV_TEXT_ROOM(length) (2 * (length) + 3)

/*
 * Writes printable text as a cell, and returns the end. A leading apostrophe keeps a spreadsheet
 * from running it as a formula.
 */
char *csv_write_text(char *at, struct span text);

/* Takes that apostrophe off again. */
struct span csv_without_guard(struct span cell);
