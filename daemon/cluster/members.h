/*
 * Who is in the cluster, and who has which partition, from the heartbeats that each node sends and
 * hears. This only decides who tries to write: the journal decides who can. Any thread.
 */
#pragma once

#include <jansson.h>

#include "daemon/cluster/bus.h"
#include "daemon/cluster/placement.h"

enum {
    MOST_NODES = 256
};

/* What this node should do about a partition. */
enum wish {
    WISH_REST, /* let go of it, and keep any copy */
    WISH_FOLLOW,
    WISH_HOLD,
    WISH_DISCARD,
};

struct peer {
    uint64_t id;     /* new at each start */
    unsigned breaks; /* in its connection and in this node's, so far */
};

/* `name` outlasts a restart. `on_wish` is called, on a thread of its own, when one changes. */
struct members *members_create(struct bus *bus, const struct settings *settings, const char *name);
void members_start(struct members *members, const char *url,
                   void (*on_wish)(void *context, size_t partition), void *context);

/* Asks the others to take its partitions. */
void members_leave(struct members *members);

/* In this order, with the partitions closed before the second. */
void members_stop(struct members *members);
void members_say_gone(struct members *members);
void members_destroy(struct members *members);

uint64_t members_own_id(const struct members *members);

/* Whether it has lately heard its own heartbeat, and so cannot have been given up for dead. */
bool members_has_lease(const struct members *members);

enum wish members_wish(const struct members *members, size_t partition);

/* Says what it has. Letting go of a partition makes the wish WISH_REST until it is decided again.
 */
void members_set_holding(struct members *members, size_t partition, int64_t holding);

/* Its disk has failed, so for a while it takes no share if others can. */
void members_set_unfit(struct members *members);

/* Counts a partition's watched assets, and returns how many all the others have. */
size_t members_count_assets(struct members *members, size_t partition, size_t watched);

/* If there is none, `vacant` gets how many seconds that has been so. */
bool members_find_holder(struct members *members, size_t partition, struct peer *peer,
                         double *vacant);

/* False if it is dead or gone. */
bool members_find(struct members *members, uint64_t id, struct peer *peer);

/* Returns how many. */
size_t members_list(struct members *members, uint64_t ids[MOST_NODES]);

struct head_count {
    size_t nodes, held, vacant;
};

struct head_count members_count(struct members *members);

/* As the API shows them. */
json_t *members_describe(struct members *members);
