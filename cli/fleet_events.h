#pragma once

#include "cli/fleet_files.h"
#include "proto/table/event_log.h"
#include "proto/table/table_options.h"

/* Gives each history the abnormal entries of the logs named by --events. `kept`, unless NULL, gets
 * every entry. */
bool fleet_events_read(struct fleet *fleet, struct event_log *kept,
                       const struct arguments *arguments, const struct table_options *options,
                       struct error *error);

/* Reads every --events into one log. Clear it afterwards, even on failure. */
bool events_read_all(struct event_log *log, const struct arguments *arguments,
                     const struct table_options *options, struct error *error);
