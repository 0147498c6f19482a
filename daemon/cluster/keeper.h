/*
 * A held partition's slow work, on a thread of its own: telling of its alarms, archiving its
 * readings and taking in those that it lacks, and making snapshots so that its journal stays short.
 */
#pragma once

#include "daemon/cluster/partition.h"

/* The receiver of the stored messages that hold alarms to tell of. */
#define KEEPER_RECEIVER "cluster"

struct keeper *keeper_start(struct partition *partition);

/* Any thread, until it is destroyed. */
void keeper_wake(struct keeper *keeper);

/* Before the partition's writer stops. */
void keeper_stop(struct keeper *keeper);
void keeper_destroy(struct keeper *keeper);
