/* What the files of this folder share. Routes use request.h. */
#pragma once

#include <microhttpd.h>
#include <sys/queue.h>

#include "daemon/http/request.h"

struct http_server {
    struct service *service;
    const struct route *routes;
    struct MHD_Daemon *library; /* NULL once stopped */
    uv_poll_t events;           /* on the library's epoll descriptor */
    uv_idle_t at_once;          /* runs while the library has work that no event will announce */
    uv_timer_t timeouts, sweep, stop_deadline;
    bool draining;
    LIST_HEAD(, http_request) requests;
    size_t held; /* bytes, by all of them */
    size_t lingering;
};

struct http_request {
    LIST_ENTRY(http_request) link;
    struct http_server *server;
    struct MHD_Connection *connection;
    const struct route *route;
    char *subjects[HTTP_MOST_SUBJECTS];
    struct buffer body;
    size_t held;

    uint64_t refusal_deadline; /* of a body refused part-way: the rest is dropped until then */
    bool has_unread_body;      /* it was refused from its headers */

    bool handled, suspended;
    const struct http_source *source;
    void *context;
    unsigned status;
    struct MHD_Response *response; /* made, but not yet queued */
};

static inline int http_socket(const struct http_request *request)
{
    return MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)
        ->connect_fd;
}

/* The library's callbacks, in intake.c. */
enum MHD_Result intake_on_call(void *context, struct MHD_Connection *connection, const char *path,
                               const char *method, const char *version, const char *data,
                               size_t *size, void **state);
void intake_on_done(void *context, struct MHD_Connection *connection, void **state,
                    enum MHD_RequestTerminationCode reason);

enum {
    ALLOW_SIZE = 64
};

/* Sets the route and its subjects. If only the method is wrong, `allow` lists the right ones. */
bool router_find(struct http_request *request, const char *method, const char *path,
                 char allow[ALLOW_SIZE], struct error *error);
size_t router_unescape(void *context, struct MHD_Connection *connection, char *text);

/* Has the library run on the loop's next turn. */
void http_server_poke(struct http_server *server);
