/* The cluster's key-value bucket. Each value is JSON. */
#pragma once

#include "daemon/cluster/layout.h"

/* NULL on failure, which is ERROR_NOT_FOUND if there is none. */
json_t *bucket_get(struct bus *bus, const char *key, struct error *error);

/* Takes the value. With `only_new` it is ERROR_CONFLICT if the key has one. */
bool bucket_put(struct bus *bus, const char *key, json_t *value, bool only_new, int64_t *revision,
                struct error *error);

/* If it fails, it is given the same entry next time. */
typedef bool bucket_visitor(void *context, const char *key, json_t *value, struct error *error);

enum {
    BUCKET_NEWEST = -1
};

/* Visits what has changed since `*seen`, and moves that on: at least as far as the revision. */
bool bucket_pull(struct bus *bus, int64_t *seen, int64_t revision, bucket_visitor *visit,
                 void *context, struct error *error);
