/* A table's times: what only the whole table can settle, and then each row's instant. */
#pragma once

#include "proto/table/header.h"
#include "proto/table/zone.h"

struct timeline {
    enum date_order order;
    struct zone *zone; /* of times that give no offset; NULL for UTC */
    double spacing;    /* the commonest gap between an asset's rows, or NaN */
};

/* `zone` is a name, an offset or empty. Clear the timeline afterwards, even on failure. */
bool timeline_settle(struct timeline *timeline, const struct header *header, const char *zone,
                     enum date_order order, struct error *error);

/* The instant written in a row, or NaN if its cell is empty. Any thread. */
bool timeline_read(const struct timeline *timeline, const struct header *header,
                   const struct record *record, double *time, struct error *error);

/* A lone time, such as a flag's, written in any way that a table's could be. */
bool timeline_read_one(struct span text, const char *zone, enum date_order order, double *time,
                       struct error *error);

void timeline_clear(struct timeline *timeline);
