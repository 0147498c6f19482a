/* From a table's local times to instants, through both of a year's changes of the clocks. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/text.h"

struct zone;

/* Takes a name or an offset. Leaves `*zone` NULL for UTC and for an empty name. */
bool zone_open(struct zone **zone, const char *name, struct error *error);

/* Show it every row, in order, so that it can tell the two passes through a repeated hour apart. */
void zone_see_row(struct zone *zone, struct span asset, size_t line, double local);

/* `local` is seconds since 1970 on the zone's clocks. NaN if they skipped it. Any thread. */
double zone_instant(const struct zone *zone, size_t line, double local);

/* The local date, in days since 1970, of a period that ends at `time`. `zone` may be NULL. */
int64_t zone_day(const struct zone *zone, double time);

/* The instant when that date ends. */
double zone_day_end(const struct zone *zone, int64_t day);

void zone_close(struct zone *zone);
