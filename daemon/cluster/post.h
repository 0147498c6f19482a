/*
 * Carries bytes between nodes' loops. What one turn of a loop has for a node goes together, and
 * arrives whole or not at all. The calls are for the loop's thread, which never waits for NATS.
 */
#pragma once

#include "daemon/cluster/bus.h"
#include "daemon/cluster/mailbox.h"

typedef void post_receiver(void *context, uint64_t sender, struct span bytes);

struct post *post_start(struct bus *bus, uv_loop_t *loop, struct mailbox *mailbox, uint64_t own_id,
                        post_receiver *receive, void *context);

/* Where to append what is for that node. */
struct buffer *post_bag(struct post *post, uint64_t node);

/* After the mailbox is closed. It sends what is left. */
void post_stop(struct post *post);
