/* Posts to other servers, through libcurl. A client serves one thread, and keeps its connection. */
#pragma once

#include <stdatomic.h>

#include "base/buffer.h"

struct http_client;

struct http_post {
    const char *url;
    const char *const *headers; /* "Name: value"; NULL ends them */
    struct span body;
    long timeout_seconds;
    size_t most_reply_bytes;      /* the rest is dropped */
    const atomic_bool *abandoned; /* ends it within a second once set; may be NULL */
    const char *ca_cert;          /* a file to trust, or NULL for the system's */
};

/* NULL if libcurl cannot be loaded. */
struct http_client *http_client_open(struct error *error);
void http_client_close(struct http_client *client);

/*
 * Refills `reply`, and returns its status. If there is none it returns 0, and the error is
 * ERROR_BUSY where another try might get one. Redirects are not followed.
 */
long http_client_post(struct http_client *client, const struct http_post *post,
                      struct buffer *reply, struct error *error);
