/* Bytes of any length, deflated and kept as a chain of messages. Its last one's number names it. */
#pragma once

#include "daemon/cluster/jetstream.h"

/* `first` gets the number of its first message, and may be NULL. */
bool blob_put(const struct channel *channel, struct span bytes, int64_t *first, int64_t *name,
              struct error *error);

/* Refills the buffer. */
bool blob_get(const struct channel *channel, int64_t name, struct buffer *bytes,
              struct error *error);
