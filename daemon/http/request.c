#include <poll.h>
#include <sys/socket.h>

#include "daemon/http/internal.h"
#include "daemon/metrics.h"
#include "proto/json/document.h"

enum {
    /* The most that a stream is asked for at once. Endless ones are many, and mostly idle. */
    STREAM_BLOCK = 128 * 1024,
    ENDLESS_BLOCK = 32 * 1024,
    SMALL_BYTES = 64 * 1024,
    SHARE_FOR_SMALL = 16, /* large bodies leave one part in so many of the memory to small ones */
};

const struct route *http_route(const struct http_request *request)
{
    return request->route;
}

const char *http_subject(const struct http_request *request, size_t place)
{
    return request->subjects[place];
}

const struct bearer *http_token(const struct http_request *request)
{
    return &request->token;
}

const char *http_address(const struct http_request *request)
{
    return request->peer->address;
}

const char *http_header(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *http_query(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

struct query_walk {
    bool (*visit)(void *context, const char *name, const char *value);
    void *context;
    bool going;
};

static enum MHD_Result visit_query(void *context, enum MHD_ValueKind kind, const char *name,
                                   const char *value)
{
    struct query_walk *walk = context;
    (void)kind;
    walk->going = !*name || walk->visit(walk->context, name, value ? value : "");
    return walk->going ? MHD_YES : MHD_NO;
}

bool http_each_query(const struct http_request *request,
                     bool (*visit)(void *context, const char *name, const char *value),
                     void *context)
{
    struct query_walk walk = {visit, context, true};
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, visit_query, &walk);
    return walk.going;
}

struct buffer http_take_body(struct http_request *request)
{
    struct buffer body = request->body;
    request->body = (struct buffer){0};
    return body;
}

void http_hold(struct http_request *request, size_t bytes)
{
    request->held += bytes;
    request->server->service->metrics->held_bytes += bytes;
}

static bool refuse_memory(size_t limit, struct error *error)
{
    return error_fail(error, ERROR_BUSY,
                      "requests under way already hold the %zu bytes allowed; try again shortly",
                      limit);
}

bool http_hold_instead(struct http_request *request, size_t bytes, struct error *error)
{
    struct service *service = request->server->service;
    size_t others = service->metrics->held_bytes -= request->held,
           limit = service->settings->max_in_flight;
    size_t kept = bytes > SMALL_BYTES && others > SMALL_BYTES ? limit / SHARE_FOR_SMALL : 0;
    request->held = 0;
    if (bytes && others + bytes > limit - kept)
        return refuse_memory(limit, error);
    http_hold(request, bytes);
    return true;
}

void request_leave_queue(struct http_request *request)
{
    request->server->service->metrics->queued -= request->is_queued;
    request->is_queued = false;
}

void http_wake(struct http_request *request)
{
    if (!request->suspended)
        return;
    request->suspended = false;
    MHD_resume_connection(request->connection);
    http_server_poke(request->server);
}

static void suspend(struct http_request *request)
{
    request->suspended = true;
    MHD_suspend_connection(request->connection);
}

static void add_headers(const struct http_request *request, unsigned status,
                        struct MHD_Response *response)
{
    if (status == MHD_HTTP_SERVICE_UNAVAILABLE || status == MHD_HTTP_TOO_MANY_REQUESTS)
        MHD_add_response_header(response, MHD_HTTP_HEADER_RETRY_AFTER, "1");
    if (status == MHD_HTTP_UNAUTHORIZED)
        MHD_add_response_header(response, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer");
    if (request->server->draining || request->is_last)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
    if (request->server->service->settings->cors_origins.count)
        MHD_add_response_header(response, MHD_HTTP_HEADER_VARY, "Origin");
    if (request->cors_origin) {
        MHD_add_response_header(response, "Access-Control-Allow-Origin", request->cors_origin);
        MHD_add_response_header(response, "Access-Control-Expose-Headers",
                                "Retry-After, " INFERENCE_HEADER);
    }
}

/* The library's next call for this request queues the response. `media` may be NULL. */
static void answer(struct http_request *request, unsigned status, const char *media,
                   struct MHD_Response *response)
{
    if (response && media)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, media);
    if (response)
        add_headers(request, status, response);
    request_leave_queue(request);
    request->stage_began = uv_now(request->server->service->loop);
    request->status = status;
    request->response = response;
    http_wake(request);
}

void http_reply(struct http_request *request, unsigned status, const char *media,
                struct buffer *body)
{
    const struct service *service = request->server->service;
    size_t limit = service->settings->max_in_flight,
           others = service->metrics->held_bytes - request->held;
    if (body->length > SMALL_BYTES && request->route->role == ROLE_READ && others > limit / 2 &&
        others + body->length > limit - limit / SHARE_FOR_SMALL) {
        struct error error;
        refuse_memory(limit, &error);
        buffer_free(body);
        document_write(body, document_of_error(&error), DOCUMENT_FOR_PEOPLE);
        status = error_http_status(error.code);
        media = MEDIA_JSON;
    }
    http_hold(request, body->length);
    struct MHD_Response *response =
        MHD_create_response_from_buffer(body->length, body->data, MHD_RESPMEM_MUST_FREE);
    if (!response)
        buffer_free(body);
    *body = (struct buffer){0};
    answer(request, status, media, response);
}

void http_reply_json(struct http_request *request, unsigned status, json_t *value)
{
    struct buffer body = {0};
    document_write(&body, value, DOCUMENT_FOR_PEOPLE);
    http_reply(request, status, MEDIA_JSON, &body);
}

void http_reply_error(struct http_request *request, const struct error *error)
{
    http_reply_json(request, error_http_status(error->code), document_of_error(error));
}

void http_defer(struct http_request *request, const struct http_source *source, void *context)
{
    request->source = source;
    request->context = context;
    request->is_queued = true;
    request->stage_began = uv_now(request->server->service->loop);
    request->server->service->metrics->queued++;
    suspend(request);
}

void http_forget_source(struct http_request *request)
{
    request->source = NULL;
}

static ssize_t read_source(void *context, uint64_t position, char *out, size_t size)
{
    struct http_request *request = context;
    (void)position;
    ssize_t length = request->source->read(request->context, out, size);
    /* Left running with nothing to send, the connection would spin the loop. */
    if (length == 0)
        suspend(request);
    return length == HTTP_END ? MHD_CONTENT_READER_END_OF_STREAM : length;
}

void http_reply_stream(struct http_request *request, const char *media)
{
    size_t block = request->is_endless ? ENDLESS_BLOCK : STREAM_BLOCK;
    answer(request, MHD_HTTP_OK, media,
           MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, block, read_source, request, NULL));
}

void http_reply_events(struct http_request *request, const struct http_source *source,
                       void *context)
{
    request->source = source;
    request->context = context;
    request->is_endless = true;
    http_reply_stream(request, "text/event-stream");
    http_add_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
    http_add_header(request, "X-Accel-Buffering", "no"); /* for nginx */
}

void http_add_header(struct http_request *request, const char *name, const char *value)
{
    if (request->response)
        MHD_add_response_header(request->response, name, value);
}

bool http_has_hung_up(const struct http_request *request)
{
    struct pollfd socket = {request->peer->socket, POLLRDHUP};
    return poll(&socket, 1, 0) == 1;
}

void http_cut_off(struct http_request *request)
{
    shutdown(request->peer->socket, SHUT_RDWR);
    http_wake(request);
}
