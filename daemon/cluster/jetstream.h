/*
 * The little of JetStream that the cluster uses. Messages are read by their sequence numbers, from
 * any replica, so there are no consumers to place or to recover. A replica may lag, and then does
 * not have the newest.
 */
#pragma once

#include <jansson.h>

#include "daemon/cluster/bus.h"

/* A stream, and the subject that a kind of message is published to. */
struct channel {
    struct bus *bus;
    char stream[48], subject[SUBJECT_SIZE];
};

enum {
    ANY_SEQUENCE = -1
};

/* True once a quorum has it. It is ERROR_CONFLICT unless the subject's last is `after`. */
bool jetstream_append(const struct channel *channel, struct span data, int64_t after,
                      int64_t *sequence, struct error *error);

/* Stores nothing, and sets `is_repeat`, if a message of that id came in the last two minutes. */
bool jetstream_append_once(const struct channel *channel, struct span data, const char *id,
                           bool *is_repeat, struct error *error);

struct stored {
    int64_t sequence;
    struct bus_message message;
};

/* These give ERROR_NOT_FOUND if there is none. The second is the subject's newest. */
bool jetstream_get(const struct channel *channel, int64_t sequence, struct stored *stored,
                   struct error *error);
bool jetstream_get_last(const struct channel *channel, struct stored *stored, struct error *error);

/* The stream's, from its leader. */
bool jetstream_last_sequence(const struct channel *channel, int64_t *sequence, struct error *error);

/* Deletes the messages before that one: the whole stream's, or the subject's. */
bool jetstream_purge(const struct channel *channel, int64_t before, bool only_subject,
                     struct error *error);

/* Reads a whole stream in order. Set the first two, and zero the rest. */
struct stream_reader {
    struct channel channel;
    int64_t next; /* the caller moves it on */
    size_t count, window;
    struct stored *batch;
};

/* Refills the batch, with no holes, from the first at or after `next`. It is empty at the end. */
bool jetstream_read(struct stream_reader *reader, struct error *error);
void jetstream_reader_clear(struct stream_reader *reader);

/* Creates those that are absent, from an array of configurations. 0 replicas is 3, or 1 alone. */
bool jetstream_create(struct bus *bus, json_t *configs, size_t replicas, struct error *error);
