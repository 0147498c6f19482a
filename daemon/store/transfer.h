/* Moving one asset's rows from a store to another. */
#pragma once

#include "daemon/store/replica.h"

/* Every name that has readings or log entries, in order, until `visit` returns false. */
void transfer_each_name(struct store *store, bool (*visit)(void *context, const char *asset),
                        void *context);

/* The id that the asset gets. It comes from the name, so that a transfer can be repeated. */
int64_t transfer_id(const char *asset);

/*
 * In pieces of a little over `bytes`. The asset's own row is last, so that it exists only once it
 * is whole. Returns how many readings there were.
 */
size_t transfer_give(struct store *store, const char *asset, size_t bytes, piece_taker *take,
                     void *context);

void transfer_take(struct store *store, struct span piece);
