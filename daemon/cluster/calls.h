/*
 * A request to the node that holds a partition, or to a given node, which may be this one. It waits
 * a little for a partition that is moving. The calls are for the loop's thread unless they say so.
 */
#pragma once

#include "daemon/cluster/cluster.h"

/* Nodes of different versions depend on these numbers. */
enum call_kind {
    CALL_READINGS = 1,
    CALL_QUERY,
    CALL_ERRAND,
    CALL_ENTRIES,
    CALL_CHANGE,
    CALL_IMPORT,
    CALL_REFRESH,
    CALL_KINDS
};

#define NO_PARTITION SIZE_MAX

struct call {
    /* Set these, and zero the rest. */
    enum call_kind kind;
    size_t partition;
    uint64_t node;                     /* if that is NO_PARTITION */
    struct span request;               /* borrowed until the end */
    void (*finish)(struct call *call); /* it may free the call, or start it again */
    void *context;

    bool is_done; /* if not, it may or may not have been carried out */
    struct error error;
    struct buffer reply; /* for the caller to free */

    /* Its own. */
    uint64_t id;
    struct peer peer;
    bool is_sent;
    double started, sent;
};

/* A call at the node that carries it out. */
struct served {
    struct cluster *cluster;
    struct shard *shard; /* NULL for a call to the node */
    struct buffer request, reply;

    /* Its own. */
    uint64_t caller, id;
};

/* Each must answer, at once or later. */
typedef void call_server(struct served *served);

struct calls *calls_start(struct cluster *cluster, call_server *const servers[CALL_KINDS]);

/* `finish` may be called before this returns. */
void calls_begin(struct calls *calls, struct call *call);

/* Makes some calls side by side, and waits for all. Any thread but the loop's. */
void calls_make(struct calls *calls, struct call *list, size_t count);

/* Sends its reply, or the failure, and frees it. */
void calls_answer(struct served *served, const struct error *failure);

/* After the loop has ended. It fails the calls under way, and closes the mailbox. */
void calls_stop(struct calls *calls);
void calls_destroy(struct calls *calls);
