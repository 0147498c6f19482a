/*
 * The cluster's models and pins, and the folder that mirrors them on a node. A version's number is
 * taken in the bucket before any node serves it. The calls wait, on any thread but the loop's.
 */
#pragma once

#include "daemon/cluster/bucket.h"

/* `mirror` is borrowed, and may be NULL. */
struct shelf *shelf_create(struct bus *bus, const char *mirror);
void shelf_destroy(struct shelf *shelf);

/* Brings it up to date, at least to that revision. The first clears the mirror of anything else. */
bool shelf_pull(struct shelf *shelf, int64_t revision, struct error *error);

/* The revision of the last change that it has pulled. */
int64_t shelf_revision(struct shelf *shelf);

/* Adds a model's file as its name's next version. */
bool shelf_add(struct shelf *shelf, const char *name, struct span text, unsigned *version,
               struct error *error);

/*
 * Adds a file of a user's folder, unless the cluster has ever had it. `version` is the file's, and
 * becomes the cluster's or else 0. If that number is taken, it is ERROR_CONFLICT unless the file
 * was modified after the name's last version was added.
 */
bool shelf_offer(struct shelf *shelf, const char *name, struct span text, double modified,
                 unsigned *version, struct error *error);

/* 0 unpins. With `only_first`, it does nothing if the name has ever been pinned or unpinned. */
bool shelf_pin(struct shelf *shelf, const char *name, unsigned version, bool only_first,
               struct error *error);

/* Removes every version. */
bool shelf_forget(struct shelf *shelf, const char *name, struct error *error);
