#include "daemon/http/server.h"

#include <sys/socket.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/http/internal.h"

enum {
    SWEEP_MS = 250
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
        log_line("requests cut off unfinished: %zu", cut_off);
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

/*
 * When a client's last bytes and its hang-up come together, the library misses the hang-up, and the
 * upload would keep its memory until the idle timeout. Shutting the socket down raises a new event.
 */
static void sweep_abandoned_uploads(uv_timer_t *timer)
{
    struct http_server *server = timer->data;
    struct http_request *request;
    LIST_FOREACH(request, &server->requests, link)
    {
        if (!request->handled && http_has_hung_up(request))
            shutdown(http_socket(request), SHUT_RD);
    }
    if (LIST_EMPTY(&server->requests))
        uv_timer_stop(timer);
}

static void run(struct http_server *server)
{
    uv_idle_stop(&server->at_once);
    MHD_run(server->library);
    if (!LIST_EMPTY(&server->requests) && !uv_is_active((uv_handle_t *)&server->sweep))
        uv_timer_start(&server->sweep, sweep_abandoned_uploads, SWEEP_MS, SWEEP_MS);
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

struct http_server *http_server_start(struct service *service, int socket,
                                      const struct route *routes, struct error *error)
{
    struct http_server *server = memory_array(1, sizeof *server);
    server->service = service;
    server->routes = routes;
    server->library = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_USE_TURBO | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, intake_on_call,
        server, MHD_OPTION_LISTEN_SOCKET, socket, MHD_OPTION_NOTIFY_COMPLETED, intake_on_done,
        server, MHD_OPTION_CONNECTION_LIMIT, (unsigned)service->settings->max_connections,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)service->settings->idle_timeout,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, service->settings->max_headers,
        MHD_OPTION_UNESCAPE_CALLBACK, router_unescape, NULL, MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_END);
    if (!server->library) {
        error_set(error, ERROR_FAILED, "cannot start the HTTP server");
        free(server);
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
    free(server);
}
