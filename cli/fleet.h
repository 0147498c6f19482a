/* The histories in a command's files, one for each asset. */
#pragma once

#include "cli/command.h"
#include "models/training/history.h"

#define FLEET_NO_ASSET UINT32_MAX

/* Where a row of the files went. A repeated row shares the place of its twin. */
struct fleet_row {
    uint32_t asset; /* its history's place, or FLEET_NO_ASSET if the row was skipped */
    uint32_t row, line;
};

struct fleet {
    size_t count;
    struct history **histories; /* by asset, each in time order */
    size_t row_count, skipped;
    bool has_percent;       /* some power was given in percent of rated */
    struct fleet_row *rows; /* in the files' order */
};

/*
 * Reads the files and any --events, and says on standard error what it skipped. Power in percent is
 * of `rated_power_kw`, or of 100 if that is NaN. Clear the fleet afterwards, even on failure.
 */
bool fleet_read(struct fleet *fleet, const struct arguments *arguments, double rated_power_kw,
                struct error *error);

void fleet_clear(struct fleet *fleet);
