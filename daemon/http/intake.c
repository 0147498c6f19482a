/* A request from its headers to its route: admission, framing, and collecting the body. */
#include <string.h>
#include <strings.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/number.h"
#include "daemon/http/internal.h"
#include "daemon/http/linger.h"
#include "daemon/metrics.h"

enum {
    MOST_GET_BYTES = 64,    /* enough for a client that always sends {} */
    STATUS_UNANSWERED = 499 /* as nginx logs it */
};

static inline bool is_header(const char *name, size_t length, const char *wanted)
{
    return length == strlen(wanted) && strcasecmp(name, wanted) == 0;
}

static enum MHD_Result note_header(void *context, enum MHD_ValueKind kind, const char *name,
                                   size_t length, const char *value, size_t value_length)
{
    struct http_head *head = context;
    bool is_length = is_header(name, length, MHD_HTTP_HEADER_CONTENT_LENGTH);
    (void)kind;
    (void)value_length;
    if (is_length || is_header(name, length, MHD_HTTP_HEADER_TRANSFER_ENCODING)) {
        head->is_conflicting |= head->length || head->coding;
        *(is_length ? &head->length : &head->coding) = value;
    } else if (is_header(name, length, MHD_HTTP_HEADER_CONTENT_ENCODING)) {
        head->compression = value;
    } else if (is_header(name, length, MHD_HTTP_HEADER_HOST)) {
        head->host = value;
    } else if (is_header(name, length, MHD_HTTP_HEADER_ORIGIN)) {
        head->origin = value;
    } else if (is_header(name, length, MHD_HTTP_HEADER_AUTHORIZATION)) {
        head->authorization = value;
    }
    return MHD_YES;
}

/* Claims memory for `more` bytes of body, within the limits. */
static bool admit(struct http_request *request, uint64_t more, struct error *error)
{
    const struct settings *settings = request->server->service->settings;
    size_t limit =
        settings->max_body < settings->max_in_flight ? settings->max_body : settings->max_in_flight;
    /* Nothing reads a GET's body, and some need no token. */
    if (*request->route->method == 'G' && more > MOST_GET_BYTES - request->held)
        return error_fail(error, ERROR_TOO_LARGE, "a GET takes no body");
    if (more > limit - request->held)
        return error_fail(error, ERROR_TOO_LARGE,
                          "the body is over the limit of %zu bytes; send it in parts", limit);
    return !more || http_hold_instead(request, request->held + more, error);
}

static bool check_framing(struct http_request *request, const struct http_head *head,
                          struct error *error)
{
    uint64_t length = 0;
    /* A proxy and this server could disagree on where such a request ends. */
    if (head->is_conflicting || (head->coding && strcasecmp(head->coding, "chunked") != 0))
        return error_fail(error, ERROR_BAD_REQUEST,
                          "send either one Content-Length or Transfer-Encoding: chunked");
    if (head->length &&
        !number_parse_whole(span_trim(span_of(head->length)), 0, UINT64_MAX, &length))
        return error_fail(error, ERROR_BAD_REQUEST, "Content-Length is not a number");
    if (head->compression &&
        !span_among(span_trim(span_of(head->compression)), "identity|gzip|x-gzip"))
        return error_fail(error, ERROR_BAD_MEDIA_TYPE,
                          "send the body as gzip, or with no Content-Encoding");
    if (!admit(request, length, error))
        return false;
    request->declared = length;
    if (length)
        buffer_reserve(&request->body, length);
    return true;
}

static enum MHD_Result send_response(struct http_request *request)
{
    if (!request->response)
        return request->suspended ? MHD_YES : MHD_NO;
    enum MHD_Result queued =
        MHD_queue_response(request->connection, request->status, request->response);
    MHD_destroy_response(request->response);
    request->response = NULL;
    return queued;
}

static bool check_queue(const struct http_request *request, struct error *error)
{
    const struct service *service = request->server->service;
    return service->metrics->queued < service->settings->max_queued ||
           request->route->role == ROLE_NONE || request->route->skips_queue ||
           error_fail(error, ERROR_BUSY, "%zu requests are already waiting; try again shortly",
                      service->metrics->queued);
}

/* Replies unless the request is to go on. A stranger is not told which routes there are. */
static bool take_in(struct http_request *request, const struct http_head *head, const char *method,
                    const char *path)
{
    struct error error, lost;
    char allow[ALLOW_SIZE] = "";
    bool is_found = router_find(request, method, path, allow, &lost);
    request->is_preflight = *allow && head->origin && strcmp(method, MHD_HTTP_METHOD_OPTIONS) == 0;
    if (guard_admit(request, head, &error)) {
        if (is_found && check_queue(request, &error) && check_framing(request, head, &error))
            return true;
        if (!is_found)
            error = lost;
        if (request->is_preflight && request->cors_origin) {
            origins_answer_preflight(request, allow);
            return false;
        }
    }
    http_reply_error(request, &error);
    if (error.code == ERROR_BAD_METHOD)
        http_add_header(request, MHD_HTTP_HEADER_ALLOW, allow);
    return false;
}

static enum MHD_Result begin(struct http_request *request, const char *method, const char *path)
{
    struct http_head head = {0};
    MHD_get_connection_values_n(request->connection, MHD_HEADER_KIND, note_header, &head);
    if (request->server->service->settings->log_requests)
        request->logged = g_strdup_printf("%.16s %.256s", method, path);
    if (take_in(request, &head, method, path))
        return MHD_YES;
    request->handled = true;
    /* A reply queued now ends the connection, so one with no body to refuse waits for the last
     * call. */
    request->has_unread_body =
        head.is_conflicting || head.coding || (head.length && strcmp(head.length, "0") != 0);
    return request->has_unread_body ? send_response(request) : MHD_YES;
}

static void let_go(struct http_request *request)
{
    request->server->service->metrics->held_bytes -= request->held;
    request->held = 0;
    buffer_free(&request->body);
}

/* A chunked body's size shows only as it comes, and the library cannot reply until it has ended. */
static enum MHD_Result collect(struct http_request *request, const char *data, size_t size)
{
    uint64_t now = uv_now(request->server->service->loop);
    if (request->handled)
        return now < request->refusal_deadline ? MHD_YES : MHD_NO;
    struct error error;
    size_t total = request->body.length + size;
    if (total <= request->held || admit(request, total - request->held, &error)) {
        buffer_append(&request->body, data, size);
        return MHD_YES;
    }
    let_go(request);
    http_reply_error(request, &error);
    request->handled = true;
    request->refusal_deadline = now + LINGER_MS;
    return MHD_YES;
}

enum MHD_Result intake_on_call(void *context, struct MHD_Connection *connection, const char *path,
                               const char *method, const char *version, const char *data,
                               size_t *size, void **state)
{
    struct http_server *server = context;
    struct http_request *request = *state;
    (void)version;
    if (!request) {
        struct http_request fresh = {
            .server = server,
            .connection = connection,
            .peer = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
                        ->socket_context,
            .began_ns = uv_hrtime(),
            .stage_began = uv_now(server->service->loop),
        };
        *state = request = fresh.peer->request = memory_copy(&fresh, sizeof fresh);
        LIST_INSERT_HEAD(&server->requests, request, link);
        return begin(request, method, path);
    }
    if (*size) {
        enum MHD_Result result = collect(request, data, *size);
        *size = 0;
        return result;
    }
    if (!request->handled) {
        request->handled = true;
        struct error error;
        if (guard_still_admits(request, &error) && check_queue(request, &error))
            request->route->handle(request, server->service);
        else
            http_reply_error(request, &error);
    }
    return send_response(request);
}

/* The query is left out, as it may hold a token. */
static void report(const struct http_request *request)
{
    unsigned status = request->status ? request->status : STATUS_UNANSWERED;
    double seconds = (double)(uv_hrtime() - request->began_ns) / 1e9;
    metrics_count_request(request->server->service->metrics, request->route, status, seconds);
    if (!request->logged)
        return;
    char code[8], time[32], *path = strchr(request->logged, ' ');
    *path++ = '\0';
    text_format(code, sizeof code, "%u", status);
    text_format(time, sizeof time, "%.6f", seconds);
    log_event("request",
              (struct log_field[]){{"method", request->logged},
                                   {"path", path},
                                   {"status", code, true},
                                   {"seconds", time, true},
                                   {"address", request->peer->address},
                                   {"by", *request->token.name ? request->token.name : NULL},
                                   {0}});
}

void intake_on_done(void *context, struct MHD_Connection *connection, void **state,
                    enum MHD_RequestTerminationCode reason)
{
    struct http_server *server = context;
    struct http_request *request = *state;
    (void)connection;
    if (!request)
        return;
    *state = NULL;
    if (request->has_unread_body && reason == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        linger_start(server->service->loop, request->peer->socket, &server->lingering);
    if (request->source)
        request->source->release(request->context);
    if (request->response)
        MHD_destroy_response(request->response);
    report(request);
    g_free(request->logged);
    request_leave_queue(request);
    request->peer->request = NULL;
    request->peer->idle_since = uv_now(server->service->loop);
    request->peer->headers_began = 0;
    let_go(request);
    LIST_REMOVE(request, link);
    for (size_t i = 0; i < HTTP_MOST_SUBJECTS; i++)
        free(request->subjects[i]);
    free(request);
}
