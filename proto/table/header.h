/* Finds a table's header row and settles which column holds each field, in which unit. */
#pragma once

#include "proto/table/csv.h"
#include "proto/table/table_options.h"
#include "proto/table/units.h"

/* The date, where a table keeps it apart from the time of day, has the place after the fields. */
enum {
    COLUMN_DATE = FIELD_COUNT,
    COLUMN_ROLES
};

#define HEADER_DELIMITERS ",;\t|"

enum {
    HEADER_LINES_SEARCHED = 50 /* exports put up to a few dozen lines of notes first */
};

struct column {
    bool found;
    size_t index;
    struct span title, bracketed; /* the second is the title's unit or note, or empty */
    const struct unit *unit;      /* NULL for times and text */
};

struct header {
    char delimiter;
    size_t width; /* cells up to the last with a title */
    struct column column[COLUMN_ROLES];
    struct cursor rows; /* the text after the header and any row of units */
};

bool header_find(struct header *header, struct span text, const struct table_options *options,
                 struct error *error);

/* Sets `key` to a title's name, as lower-case letters and digits, and returns its unit or note. */
struct span header_key(struct span cell, char key[MAX_HEADER_BYTES + 1]);

/* Reads the next record that is not a comment; false at the end. */
bool header_next_row(const struct header *header, struct cursor *cursor, struct record *record);

/* The same, but only the cells of the time, the date and the asset are sure to be there. */
bool header_skim_row(const struct header *header, struct cursor *cursor, struct record *record);

/* The record's cell for a field or COLUMN_DATE; empty if there is none. */
static inline struct span header_cell(const struct header *header, const struct record *record,
                                      size_t role)
{
    const struct column *column = &header->column[role];
    return column->found && column->index < record->count ? record->cell[column->index]
                                                          : (struct span){"", 0};
}
