/* What the cluster keeps in JetStream. Stored data depends on these names. */
#pragma once

#include "daemon/cluster/jetstream.h"

enum channel_kind {
    CHANNEL_BUCKET, /* its subject is the start of each key's */
    CHANNEL_MODELS,
    CHANNEL_INBOX,
    CHANNEL_REJECTED,
    CHANNEL_NEWS,
    /* Each partition has these. */
    CHANNEL_JOURNAL,
    CHANNEL_SEGMENTS,
    CHANNEL_SNAPSHOTS,
};

enum {
    CLUSTER_ID_SIZE = 37
};

struct channel layout_channel(struct bus *bus, enum channel_kind kind, size_t partition);

/* Creates whatever is absent, and gets the cluster's id. ERROR_CLUSTER says that waiting may help.
 */
bool layout_create(struct bus *bus, const struct settings *settings, char id[CLUSTER_ID_SIZE],
                   struct error *error);

/* Whether there is a cluster that this version can join. */
bool layout_check(struct bus *bus, struct error *error);
