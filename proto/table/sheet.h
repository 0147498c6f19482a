/* The records of a source: where its header is, and its rows, a window at a time. */
#pragma once

#include "proto/table/csv.h"
#include "proto/text/source.h"

/* Set the source and zero the rest. */
struct sheet {
    struct source *source;
    char delimiter;
    size_t rows_offset, rows_line;
    bool has_failed;
    struct error failure;
};

/* The top of a sheet. It lasts until the rows are read. */
struct sheet_top {
    struct span preamble; /* the lines above the header */
    struct record header;
    struct cursor rows;
};

/* How many of the wanted columns a record names, if it could be the header; else 0. */
typedef size_t sheet_judge(const struct record *record, const void *context);

/*
 * The header is the early line, under any delimiter, that names the most columns. False if there is
 * none, or if it is past a limit: see sheet_check(). `top->header` is then the likeliest line.
 */
bool sheet_find_header(struct sheet *sheet, sheet_judge *judge, const void *context,
                       struct sheet_top *top);

/* Says where the rows start, in the first window. */
void sheet_mark_rows(struct sheet *sheet, struct cursor rows);

/*
 * for (struct cursor rows = sheet_rewind(sheet); sheet_refill(sheet, &rows);) reads some of `rows`,
 * which holds only whole records. A failure ends the loop early, so follow it with sheet_check().
 */
struct cursor sheet_rewind(struct sheet *sheet);
bool sheet_refill(struct sheet *sheet, struct cursor *rows);
bool sheet_check(const struct sheet *sheet, struct error *error);

/* Takes from the front of `rows` about a millisecond's work. */
struct cursor sheet_take_slice(const struct sheet *sheet, struct cursor *rows);

/* Says that a line is over MAX_LINE_BYTES, and returns false. */
bool sheet_refuse_line(size_t line, struct error *error);
