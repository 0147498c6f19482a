/* The assets of a table, and the order and spacing of their rows, in bounded memory. */
#pragma once

#include <glib.h>

#include "models/readings.h"
#include "proto/table/repeated_hour.h"

enum {
    CENSUS_GAPS_KEPT = 6,
    CENSUS_MOST_ASSETS = 100000,
};

/* The commonest gaps between rows that are next to each other in time. */
struct gap_tally {
    size_t total;
    struct gap_count {
        double seconds;
        size_t count;
    } common[CENSUS_GAPS_KEPT];
};

struct census_asset {
    char name[MAX_ASSET_BYTES + 1];
    size_t rows;                   /* with a time */
    double earliest, latest, last; /* the third is of the last row seen */
    struct gap_tally gaps;
    double spacing; /* its own where that is clear, else the table's */
    size_t waiting;
    struct stamp *stamps;
};

/* Zeroed, it is empty and ready. */
struct census {
    size_t count;
    struct census_asset **assets; /* as the table first names them */
    bool has_more;                /* past the most that are kept */
    size_t rises, falls;          /* steps in time between an asset's rows */
    bool goes_back;               /* some row is older than the one before, of whichever asset */
    /* Rows at a time that their asset already has; and of those, the ones that plainly differ. */
    size_t repeats, clashes;
    size_t rows;
    double earliest, latest, last;
    struct gap_tally gaps;
    double spacing; /* the commonest gap, or NaN */
    bool is_mixed;  /* some asset has another */

    GHashTable *by_name;
    struct census_asset *current;
    size_t waiting;
};

/* `print` is the same for rows that are copies. */
void census_add(struct census *census, struct span asset, double time, uint64_t print);
void census_finish(struct census *census);

enum row_order census_order(const struct census *census);

/* Whether no asset's rows go back in time. */
bool census_is_in_order(const struct census *census);

/* NULL if it is not listed. Any thread. */
const struct census_asset *census_find(const struct census *census, struct span name);

void census_clear(struct census *census);
