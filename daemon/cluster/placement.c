#include "daemon/cluster/placement.h"

#include "base/memory.h"

int placement_holder(const struct candidate *nodes, size_t node_count, size_t partition)
{
    int holder = NOBODY;
    int64_t latest = HOLDING_NONE;
    for (size_t node = 0; node < node_count; node++) {
        if (nodes[node].holding[partition] > latest) {
            latest = nodes[node].holding[partition];
            holder = (int)node;
        }
    }
    return holder;
}

/* Gives each partition that can move to the first node with room, which may have to have a copy. */
static void move(const struct candidate *nodes, size_t node_count, size_t partitions, int *targets,
                 int *room, bool needs_copy)
{
    for (size_t partition = 0; partition < partitions; partition++) {
        int *target = &targets[partition];
        for (size_t node = 0; node < node_count && (*target == NOBODY || room[*target] < 0);
             node++) {
            if (room[node] <= 0 || (needs_copy && nodes[node].holding[partition] == HOLDING_NONE))
                continue;
            if (*target != NOBODY)
                room[*target]++;
            room[node]--;
            *target = (int)node;
        }
    }
}

void placement_decide(const struct candidate *nodes, size_t node_count, size_t partitions,
                      int *targets)
{
    int *room = memory_array(node_count, sizeof *room);
    size_t takers = 0;
    for (size_t node = 0; node < node_count; node++)
        takers += nodes[node].takes;
    for (size_t node = 0, place = 0; node < node_count; node++)
        if (nodes[node].takes)
            room[node] = (int)(partitions / takers + (place++ < partitions % takers));
    for (size_t partition = 0; partition < partitions; partition++) {
        targets[partition] = placement_holder(nodes, node_count, partition);
        if (targets[partition] != NOBODY)
            room[targets[partition]]--;
    }
    move(nodes, node_count, partitions, targets, room, true);
    move(nodes, node_count, partitions, targets, room, false);
    free(room);
}
