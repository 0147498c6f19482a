/* Rows other than readings that go to a partition's holder: log entries, and who changed what. */
#pragma once

#include "daemon/cluster/calls.h"

/* The partition that keeps the whole cluster's changes, and whose holder reads the inbox. */
#define FIRST_PARTITION 0

/* These wait, on any thread but the loop's. */
bool deposits_store_entries(struct cluster *cluster, const struct log_entry *entries, size_t count,
                            struct error *error);
bool deposits_store_change(struct cluster *cluster, const struct change *change,
                           struct error *error);

void deposits_write_change(struct buffer *out, const struct change *change);
void deposits_read_change(struct span *rest, struct change *change);

/* Answers a call with a step in the writer's transaction. */
void deposits_serve(struct served *served,
                    bool (*step)(struct served *served, struct ledger *ledger,
                                 struct error *error));

call_server deposits_serve_entries, deposits_serve_change;
