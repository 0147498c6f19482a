/* What the files of a replica share. */
#pragma once

#include "daemon/store/replica.h"
#include "daemon/store/rows.h"

enum {
    PIECE_BYTES = 1024 * 1024
};

struct replica {
    const struct replica_log *log; /* NULL for a reader */
    struct buffer state, readings; /* changed in this transaction */
    bool insists;
    bool is_filling; /* the rows that it now adds are in the log already */
    bool is_whole;   /* it is known to lack no segment */
};

/* Refills the buffer with a segment, or fails the store. */
bool replica_fetch(struct store *store, int64_t segment, struct buffer *readings);
