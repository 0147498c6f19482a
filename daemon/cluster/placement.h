/* Which node should have each partition. Nodes that see the same come to the same. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What a node has of a partition. Above these, it is its claim: the later, the higher. */
enum {
    HOLDING_READY = -2, /* a whole copy that is keeping up, so it can take over at once */
    HOLDING_COPY = -1,
    HOLDING_NONE = 0,
};

enum {
    NOBODY = -1
};

struct candidate {
    bool takes; /* it wants a share */
    const int64_t *holding;
};

/* The one with the latest claim, or NOBODY. */
int placement_holder(const struct candidate *nodes, size_t node_count, size_t partition);

/* Shares differ by at most one, as few partitions move as can, and a node with a copy comes first.
 */
void placement_decide(const struct candidate *nodes, size_t node_count, size_t partitions,
                      int *targets);
