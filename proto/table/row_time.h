/* A row's time as it is written, from whichever columns make it up. */
#pragma once

#include "proto/table/header.h"
#include "proto/table/written_time.h"

bool row_time_parse(const struct header *header, const struct record *record,
                    struct written_time *written);

/* Sets the error to those cells and their fault, and returns false. */
bool row_time_refuse(const struct header *header, const struct record *record, const char *fault,
                     struct error *error);
