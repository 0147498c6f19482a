#include "daemon/http/server.h"

#include <sys/resource.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/http/internal.h"
#include "daemon/http/tls.h"

enum {
    OWN_DESCRIPTORS = 384 /* for the state, the models, and refused uploads that linger */
};

static void shut_down(struct http_server *server)
{
    size_t cut_off = 0;
    struct http_request *request;
    /* The library aborts if it is stopped with a connection suspended. */
    LIST_FOREACH(request, &server->requests, link)
    {
        http_wake(request);
        cut_off++;
    }
    if (cut_off)
        log_warning("requests cut off unfinished: %zu", cut_off);
    uv_close((uv_handle_t *)&server->events, NULL);
    uv_close((uv_handle_t *)&server->at_once, NULL);
    uv_close((uv_handle_t *)&server->timeouts, NULL);
    uv_close((uv_handle_t *)&server->sweep, NULL);
    uv_close((uv_handle_t *)&server->stop_deadline, NULL);
    MHD_stop_daemon(server->library);
    server->library = NULL;
}

static void on_timeout(uv_timer_t *timer)
{
    http_server_poke(timer->data);
}

static bool has_connections(const struct http_server *server)
{
    return !TAILQ_EMPTY(&server->admitted) || !TAILQ_EMPTY(&server->spare);
}

static void on_sweep(uv_timer_t *timer)
{
    struct http_server *server = timer->data;
    uint64_t now = uv_now(timer->loop);
    /* After a pause of the daemon's own, clients' bytes are waiting to be read. */
    if (now - server->swept < 4UL * SWEEP_MS)
        connections_sweep(server);
    server->swept = now;
    if (!has_connections(server))
        uv_timer_stop(timer);
}

static void run(struct http_server *server)
{
    uv_idle_stop(&server->at_once);
    MHD_run(server->library);
    if (!uv_is_active((uv_handle_t *)&server->sweep) && has_connections(server)) {
        server->swept = uv_now(server->service->loop);
        uv_timer_start(&server->sweep, on_sweep, SWEEP_MS, SWEEP_MS);
    }
    MHD_UNSIGNED_LONG_LONG wait_ms;
    bool has_timeout = MHD_get_timeout(server->library, &wait_ms) == MHD_YES;
    /* A timer of zero would fire again and again without the loop ever polling. */
    if (has_timeout && wait_ms == 0)
        http_server_poke(server);
    else if (server->draining && LIST_EMPTY(&server->requests))
        shut_down(server);
    else if (has_timeout)
        uv_timer_start(&server->timeouts, on_timeout, wait_ms, 0);
}

static void on_idle(uv_idle_t *idle)
{
    run(idle->data);
}

static void on_events(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    run(poll->data);
}

void http_server_poke(struct http_server *server)
{
    uv_idle_start(&server->at_once, on_idle);
}

/* Out of descriptors, the daemon could neither refuse a client nor open its own files. */
static size_t settle_most_connections(size_t wanted)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return wanted;
    limit.rlim_cur = limit.rlim_max;
    (void)setrlimit(RLIMIT_NOFILE, &limit);
    const size_t others = OWN_DESCRIPTORS + SPARE_CONNECTIONS, least = 16;
    size_t most = limit.rlim_max > others + least ? limit.rlim_max - others : least;
    if (most < wanted)
        log_warning("the limit on open files allows only %zu connections", most);
    return MIN(most, wanted);
}

static struct MHD_Daemon *start_library(struct http_server *server, int socket)
{
    const struct settings *settings = server->service->settings;
    struct MHD_OptionItem secure[] = {
        {*settings->tls_cert ? MHD_OPTION_HTTPS_CERT_CALLBACK2 : MHD_OPTION_END, 0,
         (void *)tls_give_certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)TLS_PRIORITIES},
        {MHD_OPTION_END},
    };
    return MHD_start_daemon(
        MHD_USE_EPOLL | MHD_USE_TURBO | MHD_ALLOW_SUSPEND_RESUME |
            (*settings->tls_cert ? MHD_USE_TLS : 0),
        0, NULL, NULL, intake_on_call, server, MHD_OPTION_LISTEN_SOCKET, socket,
        MHD_OPTION_NOTIFY_COMPLETED, intake_on_done, server, MHD_OPTION_NOTIFY_CONNECTION,
        connections_on_change, server, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)server->most_connections + SPARE_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
        (unsigned)settings->idle_timeout, MHD_OPTION_CONNECTION_MEMORY_LIMIT, settings->max_headers,
        MHD_OPTION_UNESCAPE_CALLBACK, router_unescape, NULL, MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_ARRAY, secure, MHD_OPTION_END);
}

struct http_server *http_server_start(struct service *service, const struct listener *listener,
                                      const struct route *routes, struct error *error)
{
    struct http_server *server = memory_array(1, sizeof *server);
    server->service = service;
    server->routes = routes;
    server->is_loopback = listener->is_loopback;
    server->most_connections = settle_most_connections(service->settings->max_connections);
    server->quotas = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free);
    TAILQ_INIT(&server->admitted);
    TAILQ_INIT(&server->spare);
    server->library = start_library(server, listener->socket);
    if (!server->library) {
        error_set(error, ERROR_FAILED, "cannot start the HTTP server");
        http_server_free(server);
        return NULL;
    }
    uv_poll_init(service->loop, &server->events,
                 MHD_get_daemon_info(server->library, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    uv_idle_init(service->loop, &server->at_once);
    uv_timer_init(service->loop, &server->timeouts);
    uv_timer_init(service->loop, &server->sweep);
    uv_timer_init(service->loop, &server->stop_deadline);
    server->events.data = server->at_once.data = server;
    server->timeouts.data = server->sweep.data = server->stop_deadline.data = server;
    uv_poll_start(&server->events, UV_READABLE, on_events);
    http_server_poke(server);
    return server;
}

static void on_stop_deadline(uv_timer_t *timer)
{
    shut_down(timer->data);
}

void http_server_stop(struct http_server *server, uint64_t patience_ms)
{
    if (!server->library)
        return;
    if (!server->draining) {
        /* Clients whose connections the kernel has already accepted are taken in first. */
        MHD_run(server->library);
        close(MHD_quiesce_daemon(server->library));
    }
    server->draining = true;
    uv_timer_start(&server->stop_deadline, on_stop_deadline, patience_ms, 0);
    http_server_poke(server);
}

void http_server_free(struct http_server *server)
{
    g_hash_table_destroy(server->quotas);
    free(server);
}
