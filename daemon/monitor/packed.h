/* A reading in a few bytes, as it waits for the writer or goes to another node of a cluster. */
#pragma once

#include "base/buffer.h"
#include "models/readings.h"

void packed_append(struct buffer *packed, const struct readings *readings, size_t row);

/* Takes one off the front, and finds its asset. False if it is not a whole one. */
bool packed_take(struct span *rest, struct span *asset);

/* Adds a whole one to the batch. */
void packed_read(const char *at, struct readings *readings);
