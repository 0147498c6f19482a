/* An alarm's life in the daemon: storing it, telling of it, and what an operator does about it. */
#pragma once

#include "daemon/monitor/ledger.h"

/* Takes a change that the judge found. */
void alarms_hear(struct ledger *ledger, struct asset *asset, const struct alarm *alarm,
                 enum alarm_change change, struct interval claimed);

/* The asset has a new newest reading, which ends any `silent` alarm. */
void alarms_break_silence(struct ledger *ledger, struct asset *asset);

/* Raises `silent` alarms, and ends shelvings whose time is up. */
void alarms_check_clock(struct ledger *ledger);

/* Notifies alarms that were too old when they were found, but are still open at a fresh reading. */
void alarms_catch_up(struct ledger *ledger);

/* Returns the alarm as the API shows it, or NULL if there is none. An empty note keeps the last. */
json_t *alarms_acknowledge(struct ledger *ledger, const char *id, const char *note, const char *by);

/* Mutes its webhooks until then. NaN, or a time that has passed, ends that. */
void alarms_shelve(struct ledger *ledger, struct asset *asset, double until);

/* Ends its alarms and raises no more, or watches it again. */
bool alarms_retire(struct ledger *ledger, struct asset *asset, bool is_retired,
                   struct error *error);
