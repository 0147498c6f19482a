/* From a table's local times to instants, through both of a year's changes of the clocks. */
#pragma once

#include "base/error.h"
#include "base/text.h"

struct zone;

/* Takes a name or an offset. Leaves `*zone` NULL for UTC and for an empty name. */
bool zone_open(struct zone **zone, const char *name, struct error *error);

/* Show it every row, in order, so that it can tell the two passes through a repeated hour apart. */
void zone_see_row(struct zone *zone, struct span asset, size_t line, double local);

/* `local` is seconds since 1970 on the zone's clocks. NaN if they skipped it. Any thread. */
double zone_instant(const struct zone *zone, size_t line, double local);

void zone_close(struct zone *zone);
