/* Has a parcel's readings judged where their partitions are held, and gathers the verdicts in it.
 */
#pragma once

#include "daemon/cluster/calls.h"
#include "daemon/monitor/parcel.h"

/* On the loop's thread, as is `finish`. After a failure, some of the readings may be stored. */
void relay_start(struct cluster *cluster, struct parcel *parcel,
                 void (*finish)(void *context, const struct error *failure), void *context);

/* The same, and waits. Any other thread. */
bool relay_run(struct cluster *cluster, struct parcel *parcel, struct error *error);

call_server relay_serve;
