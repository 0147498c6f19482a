/* The limits on connections: how many there are, and how slow each may be. */
#include <gnutls/gnutls.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "base/memory.h"
#include "daemon/http/internal.h"
#include "daemon/metrics.h"
#include "proto/json/document.h"

enum {
    SPARE_PATIENCE_MS = 1000, /* for a connection past the limit to say what it wants */
    ABANDONED_MS = 500,       /* sooner, a client that has only half closed still gets its reply */
    CLOCK_GRAIN_MS = 20,      /* of the kernel's TCP times */
    SPARE_MARGIN = 64,        /* those that are cut off take a turn of the loop to close */
};

static void move(struct http_server *server, struct http_connection *connection,
                 struct connection_list *list)
{
    size_t *admitted = &server->service->metrics->connections;
    size_t was_in = connection->list == &server->admitted, is_in = list == &server->admitted;
    *admitted += is_in - was_in;
    if (connection->quota)
        connection->quota->connections += is_in - was_in;
    if (!is_in)
        connection->quota = NULL; /* which may now be pruned */
    server->spare_count += (size_t)(list == &server->spare) - (connection->list == &server->spare);
    if (connection->list)
        TAILQ_REMOVE(connection->list, connection, link);
    connection->list = list;
    if (list)
        TAILQ_INSERT_TAIL(list, connection, link);
}

bool connections_admit(struct http_server *server, struct http_connection *connection,
                       struct error *error)
{
    if (connection->list == &server->admitted)
        return true;
    size_t most = server->service->settings->max_client_connections;
    struct quota *quota = most ? quota_of(server, connection->address) : NULL;
    if (quota && quota->connections >= most)
        return error_fail(error, ERROR_TOO_MANY, "an address may have %zu connections open", most);
    if (server->service->metrics->connections >= server->most_connections)
        return error_fail(error, ERROR_BUSY,
                          "the %zu connections allowed are open; try again shortly",
                          server->most_connections);
    connection->quota = quota;
    move(server, connection, &server->admitted);
    return true;
}

static void cut_off(struct http_server *server, struct http_connection *connection)
{
    move(server, connection, NULL);
    if (connection->request)
        http_cut_off(connection->request);
    else
        shutdown(connection->socket, SHUT_RDWR);
}

/* The library cannot reply to half a request, so this goes round it. */
static void refuse(struct http_server *server, struct http_connection *connection,
                   const struct error *error)
{
    struct buffer body = {0};
    unsigned status = error_http_status(error->code);
    document_write(&body, document_of_error(error), DOCUMENT_FOR_PEOPLE);
    char *text = g_strdup_printf("HTTP/1.1 %u %s\r\nConnection: close\r\nRetry-After: 1\r\n"
                                 "Content-Type: " MEDIA_JSON "\r\nContent-Length: %zu\r\n\r\n%.*s",
                                 status, MHD_get_reason_phrase_for(status), body.length,
                                 (int)body.length, body.data);
    const union MHD_ConnectionInfo *secure =
        MHD_get_connection_info(connection->library, MHD_CONNECTION_INFO_GNUTLS_SESSION);
    char *agreed = secure ? gnutls_session_get_desc(secure->tls_session) : NULL;
    if (!secure)
        (void)send(connection->socket, text, strlen(text), MSG_NOSIGNAL | MSG_DONTWAIT);
    else if (agreed) /* so the handshake is over */
        (void)gnutls_record_send(secure->tls_session, text, strlen(text));
    if (connection->request)
        connection->request->status = status;
    else
        metrics_count_request(server->service->metrics, NULL, status, 0);
    gnutls_free(agreed);
    g_free(text);
    buffer_free(&body);
    cut_off(server, connection);
}

static void open_connection(struct http_server *server, struct http_connection *connection)
{
    const struct sockaddr *address =
        MHD_get_connection_info(connection->library, MHD_CONNECTION_INFO_CLIENT_ADDRESS)
            ->client_addr;
    getnameinfo(address,
                address->sa_family == AF_INET ? sizeof(struct sockaddr_in)
                                              : sizeof(struct sockaddr_in6),
                connection->address, sizeof connection->address, NULL, 0, NI_NUMERICHOST);
    connection->socket =
        MHD_get_connection_info(connection->library, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    connection->idle_since = connection->headers_began = uv_now(server->service->loop);
    struct error error;
    if (connections_admit(server, connection, &error))
        return;
    struct http_connection *oldest = TAILQ_FIRST(&server->spare);
    if (server->spare_count >= SPARE_CONNECTIONS - SPARE_MARGIN)
        cut_off(server, oldest);
    move(server, connection, &server->spare);
}

void connections_on_change(void *context, struct MHD_Connection *library, void **state,
                           enum MHD_ConnectionNotificationCode change)
{
    if (change == MHD_CONNECTION_NOTIFY_STARTED) {
        *state = memory_copy(&(struct http_connection){.library = library},
                             sizeof(struct http_connection));
        open_connection(context, *state);
    } else {
        move(context, *state, NULL);
        free(*state);
    }
}

/* The library tells of a request only when its headers are whole, but the kernel knows of its first
 * bytes. */
static void check_headers(struct http_server *server, struct http_connection *connection,
                          uint64_t now)
{
    size_t seconds = server->service->settings->header_timeout;
    struct tcp_info tcp;
    if (!connection->headers_began && now - connection->idle_since >= SWEEP_MS &&
        getsockopt(connection->socket, IPPROTO_TCP, TCP_INFO, &tcp, &(socklen_t){sizeof tcp}) ==
            0 &&
        tcp.tcpi_last_data_recv + CLOCK_GRAIN_MS < now - connection->idle_since)
        connection->headers_began = now - tcp.tcpi_last_data_recv;
    if (!connection->headers_began || now - connection->headers_began < 1000 * seconds)
        return;
    struct error error;
    error_set(&error, ERROR_TOO_SLOW, "a request's headers must come within %zu s", seconds);
    refuse(server, connection, &error);
}

static void check_upload(struct http_server *server, struct http_request *request, double seconds)
{
    const struct settings *settings = server->service->settings;
    /* A large body holds its memory from the start, so it must keep a pace that ends in time. */
    double longest = (double)settings->transfer_timeout,
           late = seconds - (double)settings->header_timeout;
    double pace = MAX((double)settings->min_upload_rate, (double)request->declared / longest);
    if (seconds < longest && (double)request->body.length >= pace * late) {
        /* The library misses a hang-up that comes with the last bytes; this raises a new event. */
        if (http_has_hung_up(request))
            shutdown(request->peer->socket, SHUT_RD);
        return;
    }
    struct error error;
    error_set(&error, ERROR_TOO_SLOW,
              "the body is too slow: it must come at %.0f bytes a second, and within %.0f s; send "
              "it in parts",
              pace, longest);
    refuse(server, request->peer, &error);
}

static void check_request(struct http_server *server, struct http_request *request, uint64_t now)
{
    uint64_t age_ms = now - request->stage_began;
    bool is_over = false;
    if (!request->handled)
        check_upload(server, request, (double)age_ms / 1000);
    else if (request->is_endless)
        is_over = !guard_still_admits(request, &(struct error){0});
    else if (request->is_queued) /* Work that changes nothing is dropped if nobody waits for it. */
        is_over = request->route->role <= ROLE_READ && age_ms >= ABANDONED_MS &&
                  http_has_hung_up(request);
    else
        is_over = age_ms >= 1000 * server->service->settings->transfer_timeout;
    if (is_over)
        cut_off(server, request->peer);
}

void connections_sweep(struct http_server *server)
{
    uint64_t now = uv_now(server->service->loop);
    struct http_connection *connection, *next;
    for (connection = TAILQ_FIRST(&server->admitted); connection; connection = next) {
        next = TAILQ_NEXT(connection, link);
        if (connection->request)
            check_request(server, connection->request, now);
        else
            check_headers(server, connection, now);
    }
    while ((connection = TAILQ_FIRST(&server->spare)) &&
           now - connection->idle_since >= SPARE_PATIENCE_MS) {
        struct error error;
        if (connections_admit(server, connection, &error))
            continue;
        if (connection->request)
            cut_off(server, connection);
        else
            refuse(server, connection, &error);
    }
    quota_prune(server);
}
