/*
 * Tells of this node's verdicts and alarms: one by one to other systems, and in batches to the
 * stream of news, which puts those of all nodes in one order. Both take lines as news.h has them.
 */
#pragma once

#include "daemon/cluster/bus.h"

enum {
    HERALD_MOST_ITEMS = 1 << 12 /* in a batch, which is its lane as a byte and then its lines */
};

struct herald *herald_start(struct bus *bus, const struct settings *settings);

/* Takes the lines, and does not wait. They are lost if NATS stays away. Any thread. */
void herald_tell_verdicts(struct herald *herald, struct buffer *lines);

/* Waits. Lines that were made at the same time are told only once, by whichever node. */
bool herald_tell_alarms(struct herald *herald, double made, struct span lines, struct error *error);

/* Tells what is left, if it can at once. */
void herald_stop(struct herald *herald);
