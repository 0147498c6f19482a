/* Settles which column of a table holds each field, in which unit. */
#pragma once

#include "proto/table/match.h"
#include "proto/table/sheet.h"
#include "proto/table/units.h"

struct column {
    bool found;
    enum match match;
    size_t index;
    char title[TITLE_KEY_SIZE];
    char note[TITLE_KEY_SIZE]; /* its unit, zone or format, as written; or empty */
    const struct unit *unit;   /* NULL for times and text */
    bool is_unit_stated;       /* by the user */
    bool is_unit_from_row;
};

struct header {
    char delimiter;
    bool is_json;
    size_t line, width; /* the cells up to the last with a title */
    struct column column[COLUMN_ROLES];
    size_t probe;   /* the role whose cell best tells a row from other lines */
    size_t skimmed; /* how many cells hold that, the time and the asset */
    uint64_t print; /* of all the titles */
};

/* Remarks for the user go to `notes`, a line each. It leaves `top->rows` past any rows of units. */
bool header_find(struct header *header, struct sheet *sheet, struct sheet_top *top,
                 const struct table_options *options, struct buffer *notes, struct error *error);

/* For a reader that chooses the columns itself: start, take each, and finish. */
struct header header_start(const struct sheet *sheet, const struct record *titles);
void header_take(struct header *header, size_t role, size_t index, const struct title *title);
void header_finish(struct header *header);

/* A sheet_judge for a table of readings, whose context is its options. */
size_t header_count_fields(const struct record *record, const void *options);

/* Whether a column has some role. */
bool header_uses(const struct header *header, size_t index);

/* Whether a record has the same titles, as where files were joined. */
bool header_is_repeated(const struct header *header, const struct record *record);

/* Reads the next record that is not a comment or the header again; false at the end. */
bool header_next_row(const struct header *header, struct cursor *cursor, struct record *record);

/* The same, but only the cells of the time, the asset and the probe are sure to be there. */
bool header_skim_row(const struct header *header, struct cursor *cursor, struct record *record);

/* The record's cell for a role; empty if there is none. */
static inline struct span header_cell(const struct header *header, const struct record *record,
                                      size_t role)
{
    const struct column *column = &header->column[role];
    return column->found && column->index < record->count ? record->cell[column->index]
                                                          : (struct span){"", 0};
}
