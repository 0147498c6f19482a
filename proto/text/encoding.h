/*
 * An origin's bytes as UTF-8. UTF-16 is known by its mark or its zero bytes. Other text is judged
 * where it first leaves ASCII, and is taken as Windows-1252 unless it is mostly UTF-8 there.
 */
#pragma once

#include "proto/text/gzip.h"

/* Set the origin and zero the rest. */
struct decoder {
    struct gzip bytes;
    bool has_started, is_settled;
    const char *encoding; /* NULL for UTF-8 */
    void *converter;
    struct buffer undecoded;
};

/* Appends some more text, or none at the end. Fails for what is not text. */
bool decoder_read(struct decoder *decoder, struct buffer *out, struct error *error);

/* Leaves it ready to read its origin anew. */
void decoder_clear(struct decoder *decoder);

/* Whether the first few bytes show gzip or UTF-16. */
bool encoding_is_packed(struct span bytes);

/* Whether a decoder would give these bytes as they are. */
bool encoding_is_plain(struct span bytes);
