/*
 * Keeps a state folder's tokens the same as the cluster's. A token that any node has had stays
 * listed on all, and one that any has revoked stays revoked, so the order of changes does not
 * matter.
 */
#pragma once

#include "daemon/cluster/bucket.h"
#include "proto/tokens.h"

/* Set the first two, and zero the rest. */
struct token_sync {
    struct bus *bus;
    const char *folder;
    int64_t seen;
    struct tokens known; /* the cluster's */
};

/* The first only gives the folder's to the cluster. */
bool token_sync_push(struct token_sync *sync, struct error *error);
bool token_sync_both_ways(struct token_sync *sync, struct error *error);
