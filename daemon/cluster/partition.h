/* A node's part in one partition: it has nothing of it, or a copy, or it holds it and judges. */
#pragma once

#include "daemon/cluster/cluster.h"
#include "daemon/cluster/journal.h"

struct partition {
    struct cluster *cluster;
    size_t number;
    struct shard *shard;
    struct journal journal;
    _Atomic int64_t claim; /* 0 unless it is held */
    atomic_bool lacks_segments;
    struct keeper *keeper;

    /* Its writer's own. */
    struct store *store; /* NULL while the copy is not open */
    bool has_copy, has_alarms;
    struct buffer verdicts; /* of the transaction under way */
    double next_try, unwanted_since, ahead_since;
    struct error complaint;
};

void partition_start(struct partition *partition, struct cluster *cluster, size_t number);

/* After its keeper and its monitor have stopped. */
void partition_stop(struct partition *partition);
