/* Settles a table's decimal mark by votes, so that one mistyped cell cannot decide. */
#pragma once

#include "proto/table/header.h"

/* Zeroed, it is empty and ready. */
struct ballot {
    size_t votes[2], first_line[2]; /* for a point, and for a comma */
    size_t rows_passed;
    size_t doubtful_line;
    char doubtful[64];
};

/* Call it for each row. Once the lead is clear, it wants only a sample of them. */
bool ballot_wants_row(struct ballot *ballot);
void ballot_add(struct ballot *ballot, const struct header *header, const struct record *record);

/* '.' or ','. Fails if nothing tells, or if both are in use. */
bool ballot_count(const struct ballot *ballot, char *mark, struct error *error);
