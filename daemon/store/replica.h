/*
 * A store that is one node's copy of a cluster's partition.
 *
 * The leading copy hands each transaction's changed rows to a log before it commits, and any other
 * can apply them. Readings wait in the store as fresh ones until there are enough for a segment of
 * the archive. A snapshot has all but the archived readings, so a copy can start from one and lead
 * at once. It then takes in the segments that it lacks, newest first: a transaction that needs one
 * fetches it, and a reader that needs one fails.
 */
#pragma once

#include "daemon/store/store.h"

/* A transaction's changes. */
struct transaction {
    struct span state, readings;
};

struct replica_log {
    void *context;
    /* Sets the position that the record was given. */
    bool (*append)(void *context, const struct transaction *record, int64_t *position,
                   struct error *error);
    /* Refills the buffer. */
    bool (*fetch)(void *context, int64_t segment, struct buffer *readings, struct error *error);
};

struct segment {
    int64_t number;  /* rises */
    int64_t through; /* the position of its last record */
    struct interval times;
};

/* Returns whether it wants more. */
typedef bool piece_taker(void *context, struct span piece);

/* As store_open_writer(), but commits are not synced. The log is borrowed. */
struct store *replica_open(const char *folder, const struct replica_log *log, struct error *error);
struct store *replica_open_reader(const char *folder, struct error *error);

/* Whether its commits go to the log. For between transactions. */
void replica_lead(struct store *store, bool leads);

/* Has the transaction logged even if it changes nothing, to prove that the copy still leads. */
void replica_insist(struct store *store);

/* Of the last record that it holds, or 0. */
int64_t replica_position(struct store *store);

/* For a copy that does not lead. */
void replica_apply(struct store *store, int64_t position, const struct transaction *record);

/* Snapshots, in pieces of about a mebibyte. */
void replica_dump(struct store *store, piece_taker *take, void *context);

/* In one transaction: begin, add the pieces in any order, and end with the snapshot's position. */
void replica_begin_restoring(struct store *store);
void replica_add_piece(struct store *store, struct span piece);
void replica_end_restoring(struct store *store, int64_t position);

/* Refills the buffer, and sets all but the number, if the fresh readings make a segment. */
bool replica_gather_segment(struct store *store, struct buffer *readings, struct segment *segment);
void replica_add_segment(struct store *store, const struct segment *segment, double now);

/* The number of the newest that it lacks, or 0. */
int64_t replica_lacked_segment(struct store *store);

/* It does nothing unless that is still the one. */
void replica_fill(struct store *store, int64_t segment, struct span readings);

/* Fetches that one and fills with it. Returns whether there was one. */
bool replica_fetch_lacked(struct store *store);

/* The number of the oldest, if that was made before a time; or 0. */
int64_t replica_old_segment(struct store *store, double before);

/* Forgets a segment, after making fresh again those of its readings that have not expired. */
void replica_retire_segment(struct store *store, int64_t segment, struct span readings);
