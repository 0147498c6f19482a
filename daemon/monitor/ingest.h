/* Judges a parcel's readings in sequence, and stores them. For the writer's thread. */
#pragma once

#include "daemon/monitor/ledger.h"
#include "daemon/monitor/parcel.h"

/* Goes on until the transaction is full. Returns whether the parcel is finished. */
bool ingest_parcel(struct ledger *ledger, const struct catalog *catalog, struct parcel *parcel);
