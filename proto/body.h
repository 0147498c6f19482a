/* A text of readings in any of its four forms, cut into slices that can be read side by side. */
#pragma once

#include "proto/table/table.h"

enum body_form {
    BODY_UNKNOWN, /* to be told from the content */
    BODY_JSON,    /* an object or an array */
    BODY_OBJECT,
    BODY_ARRAY,
    BODY_NDJSON,
    BODY_CSV,
};

struct body_limits {
    size_t reading_bytes;
    unsigned depth;        /* a reading itself is the first level */
    size_t unpacked_bytes; /* of a text that came as gzip or in another encoding */
};

struct body {
    /* Set these before opening; zero the rest. */
    struct buffer text;
    enum body_form form;
    struct body_limits limits;

    struct table *table;
    size_t slice_count; /* at least one, once open */
    struct cursor *slices;
};

/* False if the body is CSV, or will be taken for it. Cheap. */
bool body_is_json(const struct body *body);

/*
 * Whether it is plain JSON of at most `most_bytes`, and so opens at once. A short text in gzip may
 * be long, and a table's time zone may have to come from the disk.
 */
bool body_is_quick(const struct body *body, size_t most_bytes);

/* Makes a text in gzip or UTF-16 plain UTF-8. Opening does so too. */
bool body_unpack(struct body *body, struct error *error);

/* The length of an open body's text. */
size_t body_bytes(const struct body *body);

/*
 * Settles the form and cuts the slices. `options` apply to CSV, and may be NULL for JSON. A body
 * with several slices has been checked whole, so none of them will fail to read.
 */
bool body_open(struct body *body, const struct table_options *options, struct error *error);

/* Refills the batch from a copy of a slice; it is empty at the end. Any thread. */
bool body_read(const struct body *body, struct cursor *cursor, struct readings *readings,
               struct error *error);

/* Releases the text too. */
void body_close(struct body *body);
