/* Chooses among a header's titles, and asks where none is plainly the one. */
#pragma once

#include "proto/table/header.h"

bool columns_choose(struct header *header, const struct sheet_top *top,
                    const struct table_options *options, struct buffer *notes, struct error *error);

/* For a table in which no line names a main field. Returns false. */
bool columns_explain_none(const struct header *header, const struct sheet_top *top,
                          const struct table_options *options, struct error *error);
