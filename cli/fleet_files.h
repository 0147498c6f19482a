/* The histories in a command's files, one for each asset. */
#pragma once

#include "cli/command.h"
#include "proto/table/fleet.h"

/*
 * Reads the files and any --events, and says on standard error what it skipped. Power in percent is
 * of `rated_power_kw`, or of 100 if that is NaN. Clear the fleet afterwards, even on failure.
 */
bool fleet_read(struct fleet *fleet, const struct arguments *arguments, double rated_power_kw,
                struct error *error);
