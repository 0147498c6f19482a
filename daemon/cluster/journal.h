/*
 * A partition's transactions in JetStream. Each is appended only if the last is the one that the
 * writer expects, so a node that another has claimed the partition from cannot write.
 */
#pragma once

#include <stdatomic.h>

#include "daemon/cluster/layout.h"
#include "daemon/store/replica.h"

struct snapshot {
    int64_t name, position; /* of its last piece, and of its last record; both 0 for none */
};

/* For the partition's writer, but for the channels and the counts. */
struct journal {
    struct channel records, segments, snapshots;
    struct replica_log log;
    int64_t head;                  /* the stream's last message, as far as is known */
    struct snapshot snapshot;      /* the newest; each message names it */
    atomic_size_t bytes, messages; /* appended or applied since that, or since the start */
};

void journal_start(struct journal *journal, struct bus *bus, size_t partition);

/* Brings a copy that does not lead up to date. It is ERROR_CONFLICT if the copy is ahead. */
bool journal_catch_up(struct journal *journal, struct store *store, struct error *error);

/* A snapshot's pieces are blobs, each of which starts with a word that names the one before. */
bool journal_put_piece(const struct journal *journal, struct span piece, int64_t *first,
                       int64_t *name, struct error *error);
