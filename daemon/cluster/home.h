/* A node's folder, STATE/cluster. All that is in it can be made again from NATS. */
#pragma once

#include "config/settings.h"

struct home {
    char *folder;
    char *partitions; /* a folder for each copy */
    char *models;     /* the cluster's */
    char name[96];    /* the node's */
    int lock;
};

/* Until the node has first joined, its models are a copy of its own. Close it even on failure. */
bool home_open(struct home *home, const struct settings *settings, struct error *error);

/* If it was of another cluster, what it holds is moved aside. */
bool home_belong(const struct home *home, const char *cluster_id, struct error *error);

void home_close(struct home *home);
