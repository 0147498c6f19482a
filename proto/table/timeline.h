/* A table's times: what only the whole table can settle, and then each row's instant. */
#pragma once

#include "proto/table/date_order.h"
#include "proto/table/header.h"
#include "proto/table/preamble.h"
#include "proto/table/repeated_hour.h"
#include "proto/table/zone.h"

struct timeline {
    struct date_evidence dates;
    unsigned clock_signs;               /* of a column of bare numbers */
    bool has_unix_time;                 /* of ten digits that are no date and hour */
    bool has_clock;                     /* some row gives a time of day */
    bool has_local_time;                /* some row gives no offset */
    char zone_name[MAX_ZONE_BYTES + 1]; /* empty if nothing gave one */
    struct zone *zone;                  /* NULL for UTC */
    size_t unknown_zone_line;           /* where the table states a zone that is not known, or 0 */
    struct repeated_hours repeats;
    bool are_repeats_settled;
    bool midnight_closes_day; /* its 00:00 is others' 24:00 */
    double last_local; /* the row last seen, on the writer's clock; NaN if it has an offset */
};

/*
 * The zone is the user's, else the title's, else the preamble's. Clear the timeline afterwards,
 * even on failure.
 */
bool timeline_start(struct timeline *timeline, const struct header *header,
                    const struct preamble *preamble, const struct table_options *options,
                    struct error *error);

enum sighting {
    SIGHTING_TAKEN,
    SIGHTING_START_AGAIN, /* the row has shown how to read those before it */
    SIGHTING_FAILED,
};

/* Show it every row, in order. `time` is the row's as it reads so far, or NaN. */
enum sighting timeline_see(struct timeline *timeline, const struct header *header,
                           const struct record *record, double *time, struct error *error);

/* After the last row. `earliest` is as for repeated_hours_settle(). */
enum sighting timeline_conclude(struct timeline *timeline, enum row_order order, double earliest,
                                struct error *error);

/* The instant written in a row, or NaN if its cell is empty. Any thread. */
bool timeline_read(const struct timeline *timeline, const struct header *header,
                   const struct record *record, double *time, struct error *error);

/* A lone time, such as a flag's, written in any way that a table's could be. */
bool timeline_read_one(struct span text, const struct table_options *options, double *time,
                       struct error *error);

void timeline_clear(struct timeline *timeline);
