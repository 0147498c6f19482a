/* The histories in a command's files, one for each asset. */
#pragma once

#include "cli/command.h"
#include "proto/table/event_log.h"
#include "proto/table/fleet.h"

/*
 * Reads the files and any --events, and says on standard error what it skipped. Power in percent is
 * of `rated_power_kw`, or of 100 if that is NaN. Clear the fleet afterwards, even on failure.
 */
bool fleet_read(struct fleet *fleet, const struct arguments *arguments, double rated_power_kw,
                struct error *error);

/* The same, and it adds the entries of --events to `kept`, which is then the caller's to clear. */
bool fleet_read_with_log(struct fleet *fleet, struct event_log *kept,
                         const struct arguments *arguments, double rated_power_kw,
                         struct error *error);
