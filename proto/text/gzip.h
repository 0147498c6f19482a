/* An origin's bytes, inflated if they are gzip. */
#pragma once

#include "proto/text/origin.h"

/* Set the origin and zero the rest. */
struct gzip {
    struct origin *origin;
    bool has_started, is_within_member;
    struct z_stream_s *inflater; /* NULL for plain bytes */
    struct buffer packed;
};

bool gzip_has_mark(struct span bytes);

/* Appends the next ORIGIN_CHUNK bytes, or fewer at the end. */
bool gzip_read(struct gzip *gzip, struct buffer *out, struct error *error);

/* Leaves it ready to read its origin anew. */
void gzip_clear(struct gzip *gzip);

/* Replaces bytes that are gzip with what they hold, up to the limit. */
bool gzip_unpack(struct buffer *bytes, size_t limit, struct error *error);
