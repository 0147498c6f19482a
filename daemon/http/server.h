/* libmicrohttpd, driven by the libuv loop. Every call here is for the loop's thread. */
#pragma once

#include "daemon/http/listener.h"
#include "daemon/http/request.h"

struct http_server;

/* Takes over the listener's socket. NULL on failure. */
struct http_server *http_server_start(struct service *service, const struct listener *listener,
                                      const struct route *routes, struct error *error);

/*
 * Stops accepting, and leaves the loop once the requests under way are over or the time is up. It
 * may be called again with less patience.
 */
void http_server_stop(struct http_server *server, uint64_t patience_ms);

/* After the loop has ended. */
void http_server_free(struct http_server *server);
