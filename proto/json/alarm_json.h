/* Alarms and log entries as JSON. */
#pragma once

#include <jansson.h>

#include "base/error.h"
#include "models/alarm.h"
#include "models/logbook.h"

enum {
    ALARM_ID_SIZE = 17,
    MAX_NOTE_BYTES = 2000 /* of an acknowledgement */
};

void alarm_id(const char *asset, const struct alarm *alarm, char id[ALARM_ID_SIZE]);

/* The time in which a log entry may explain it. */
struct interval alarm_span(const struct alarm *alarm);

/* With the entries of the logbook that cover it, and `acknowledged` null. */
json_t *alarm_to_json(const char *asset, const struct alarm *alarm, const struct logbook *logbook);

json_t *log_entry_to_json(const struct log_entry *entry);

/* Reads an entry as POST /events takes it. */
bool log_entry_from_json(const json_t *json, struct log_entry *entry, struct error *error);
