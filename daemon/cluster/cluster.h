/* A node's membership of a cluster, and everything that is started and stopped with it. */
#pragma once

#include "daemon/cluster/home.h"
#include "daemon/cluster/mailbox.h"
#include "daemon/cluster/members.h"
#include "daemon/monitor/monitor.h"

struct cluster {
    const struct settings *settings;
    struct home home;
    struct bus *bus;
    struct shelf *shelf;
    struct steward *steward;
    struct members *members;
    atomic_bool is_leaving;
    atomic_size_t set_aside; /* messages of the inbox, by this node */

    /* Once it is started. */
    struct service *service;
    struct crew *crew; /* for steps that wait for other nodes, whose own crews must stay free */
    struct mailbox *mailbox;
    struct calls *calls;
    struct partition *partitions;
    struct herald *herald;
    struct gazette *gazette;
    struct inbox *inbox;
    struct importer *importer;
};

/* Joins if NATS is there, and otherwise will later. NULL if waiting could not help. */
struct cluster *cluster_open(const struct settings *settings, struct error *error);

struct served;

/* Gives the service its monitor, and takes part. `serve_errand` answers other nodes' errands. */
void cluster_start(struct cluster *cluster, struct service *service, const struct zone *zone,
                   const char *url, void (*serve_errand)(struct served *served));

/* Hands its partitions over, while the requests under way finish. */
void cluster_leave(struct cluster *cluster);

/* After the loop has ended. It stops the monitor too. */
void cluster_stop(struct cluster *cluster);
void cluster_close(struct cluster *cluster);

/* After a change to the shelf: has every node that answers serve it. Any thread but the loop's. */
void cluster_spread_models(struct cluster *cluster);
