/* A time zone's rules. Any thread. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/text.h"

struct zone;

/* Takes a name or an offset. Leaves `*zone` NULL for UTC and for an empty name. */
bool zone_open(struct zone **zone, const char *name, struct error *error);

/*
 * The instants, earlier first, when the zone's clocks showed `local`, in seconds since 1970: none
 * in the hour skipped in spring, and two in the one repeated in autumn. Returns how many.
 */
int zone_instants(const struct zone *zone, double local, double instants[2]);

/* The second instant when the clocks showed what they did at this one, or itself. */
double zone_later_twin(const struct zone *zone, double instant);

/* The local date, in days since 1970, of a period that ends at `time`. `zone` may be NULL. */
int64_t zone_day(const struct zone *zone, double time);

/* The instant when that date ends. */
double zone_day_end(const struct zone *zone, int64_t day);

void zone_close(struct zone *zone);
