/* What the files of this folder share. Routes use request.h. */
#pragma once

#include <glib.h>
#include <microhttpd.h>
#include <netinet/in.h>
#include <sys/queue.h>

#include "daemon/http/request.h"

enum {
    SWEEP_MS = 250,
    ALLOW_SIZE = 64,
    /* Connections past the limit are still accepted, to be told so, and for the probes' sake. */
    SPARE_CONNECTIONS = 512,
};

TAILQ_HEAD(connection_list, http_connection);

struct http_server {
    struct service *service;
    const struct route *routes;
    struct MHD_Daemon *library; /* NULL once stopped */
    uv_poll_t events;           /* on the library's epoll descriptor */
    uv_idle_t at_once;          /* runs while the library has work that no event will announce */
    uv_timer_t timeouts, sweep, stop_deadline;
    uint64_t swept; /* when, by the loop's clock */
    bool draining, is_loopback;
    LIST_HEAD(, http_request) requests;
    struct connection_list admitted, spare; /* oldest first */
    size_t spare_count, most_connections;
    GHashTable *quotas;
    size_t lingering;
};

struct http_connection {
    TAILQ_ENTRY(http_connection) link;
    struct connection_list *list; /* that it is in, or NULL once it is cut off */
    struct MHD_Connection *library;
    int socket;
    char address[INET6_ADDRSTRLEN];
    struct quota *quota;          /* of that address, if its connections are counted */
    struct http_request *request; /* under way, or NULL */
    uint64_t idle_since;          /* when it opened, or its last request ended */
    uint64_t headers_began;       /* or 0 while none of the next request is known to have come */
};

/* The headers that settle whether a request is taken in. Each may be NULL. */
struct http_head {
    const char *length, *coding, *compression, *host, *origin, *authorization;
    bool is_conflicting; /* the body is framed in two ways */
};

struct http_request {
    LIST_ENTRY(http_request) link;
    struct http_server *server;
    struct http_connection *peer;
    struct MHD_Connection *connection;
    const struct route *route;
    char *subjects[HTTP_MOST_SUBJECTS];
    struct bearer token;            /* its name is empty if it has none */
    unsigned keyring_edition;       /* that it was checked against */
    const char *cors_origin;        /* to allow in the reply, or NULL */
    char *logged;                   /* its method and path, if requests are logged */
    uint64_t began_ns, stage_began; /* the stages are the upload, the work and the reply */
    uint64_t declared;              /* the body's length, or 0 */
    struct buffer body;
    size_t held;

    uint64_t refusal_deadline; /* of a body refused part-way: the rest is dropped until then */
    bool has_unread_body;      /* it was refused from its headers */

    bool handled, suspended, is_queued, is_endless, is_last, is_preflight;
    const struct http_source *source;
    void *context;
    unsigned status;
    struct MHD_Response *response; /* made, but not yet queued */
};

/* server.c */

/* Has the library run on the loop's next turn. */
void http_server_poke(struct http_server *server);

/* connections.c */

void connections_on_change(void *context, struct MHD_Connection *library, void **state,
                           enum MHD_ConnectionNotificationCode change);

/* Whether it is within the limits on connections, or now fits. */
bool connections_admit(struct http_server *server, struct http_connection *connection,
                       struct error *error);

/* Ends those that are too slow, abandoned, or no longer allowed. */
void connections_sweep(struct http_server *server);

/* intake.c: the library's callbacks */

enum MHD_Result intake_on_call(void *context, struct MHD_Connection *connection, const char *path,
                               const char *method, const char *version, const char *data,
                               size_t *size, void **state);
void intake_on_done(void *context, struct MHD_Connection *connection, void **state,
                    enum MHD_RequestTerminationCode reason);

/* router.c */

/* Sets the route and its subjects. If only the method is wrong, `allow` lists the right ones. */
bool router_find(struct http_request *request, const char *method, const char *path,
                 char allow[ALLOW_SIZE], struct error *error);
size_t router_unescape(void *context, struct MHD_Connection *connection, char *text);

/* guard.c */

/* Whether the sender may make the request, whose route may be NULL. */
bool guard_admit(struct http_request *request, const struct http_head *head, struct error *error);

/* Whether a request that was admitted still would be, by the tokens of now. */
bool guard_still_admits(struct http_request *request, struct error *error);

/* origins.c */

bool origins_allow(const struct settings *settings, const char *origin, bool is_locked);

/* For a daemon with no tokens: refuses what a foreign web page could have sent. */
bool origins_check(const struct http_request *request, const struct http_head *head,
                   struct error *error);

/* Answers a browser that asks whether it may send a request. */
void origins_answer_preflight(struct http_request *request, const char *methods);

/* quota.c: what each client, an address or a token, has used */

struct quota {
    size_t connections;
    double full_at; /* when its allowance of requests will be whole again, in the loop's ms */
    char client[BEARER_NAME_SIZE + 1];
};

struct quota *quota_of(struct http_server *server, const char *client);

/* Counts a request against `max_rate`. */
bool quota_spend(struct http_server *server, const char *client, struct error *error);

/* Forgets the clients that have nothing counted. */
void quota_prune(struct http_server *server);

/* request.c */

void request_leave_queue(struct http_request *request);
