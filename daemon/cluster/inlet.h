/* Adds to the cluster what appears in a user's models folder, which it never changes. */
#pragma once

#include "daemon/cluster/shelf.h"
#include "proto/model/model_listing.h"

/* Set the first two, and zero the rest. */
struct inlet {
    struct shelf *shelf;
    const char *folder;
    bool has_looked;
    struct model_listing listing;
    size_t added, refused; /* files, so far */
};

/* A file that cannot be used is logged, and is not tried again until it changes. */
bool inlet_look(struct inlet *inlet, struct error *error);

void inlet_clear(struct inlet *inlet);
