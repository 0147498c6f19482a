/* A request from its headers to its route: framing, the size limits, and collecting the body. */
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"
#include "daemon/http/internal.h"
#include "daemon/http/linger.h"

/* The headers that say how the body is sent. */
struct framing {
    const char *length, *coding, *compression;
    bool conflicting;
};

static inline bool is_header(const char *name, size_t length, const char *wanted)
{
    return length == strlen(wanted) && strcasecmp(name, wanted) == 0;
}

static enum MHD_Result note_framing(void *context, enum MHD_ValueKind kind, const char *name,
                                    size_t length, const char *value, size_t value_length)
{
    struct framing *framing = context;
    bool is_length = is_header(name, length, MHD_HTTP_HEADER_CONTENT_LENGTH);
    (void)kind;
    (void)value_length;
    if (is_length || is_header(name, length, MHD_HTTP_HEADER_TRANSFER_ENCODING)) {
        framing->conflicting |= framing->length || framing->coding;
        *(is_length ? &framing->length : &framing->coding) = value;
    } else if (is_header(name, length, MHD_HTTP_HEADER_CONTENT_ENCODING)) {
        framing->compression = value;
    }
    return MHD_YES;
}

/* Claims memory for `more` bytes of body, within the limits. */
static bool admit(struct http_request *request, uint64_t more, struct error *error)
{
    const struct settings *settings = request->server->service->settings;
    size_t limit =
        settings->max_body < settings->max_in_flight ? settings->max_body : settings->max_in_flight;
    if (more > limit - request->held)
        return error_fail(error, ERROR_TOO_LARGE,
                          "the body is over the limit of %zu bytes; send it in parts", limit);
    return !more || http_hold_instead(request, request->held + more, error);
}

static bool check_framing(struct http_request *request, const struct framing *framing,
                          struct error *error)
{
    uint64_t length = 0;
    /* A proxy and this server could disagree on where such a request ends. */
    if (framing->conflicting || (framing->coding && strcasecmp(framing->coding, "chunked") != 0))
        return error_fail(error, ERROR_BAD_REQUEST,
                          "send either one Content-Length or Transfer-Encoding: chunked");
    if (framing->length &&
        !number_parse_whole(span_trim(span_of(framing->length)), 0, UINT64_MAX, &length))
        return error_fail(error, ERROR_BAD_REQUEST, "Content-Length is not a number");
    if (framing->compression &&
        !span_among(span_trim(span_of(framing->compression)), "identity|gzip|x-gzip"))
        return error_fail(error, ERROR_BAD_MEDIA_TYPE,
                          "send the body as gzip, or with no Content-Encoding");
    if (!admit(request, length, error))
        return false;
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

static enum MHD_Result begin(struct http_request *request, const char *method, const char *path)
{
    struct framing framing = {0};
    MHD_get_connection_values_n(request->connection, MHD_HEADER_KIND, note_framing, &framing);
    struct error error;
    char allow[ALLOW_SIZE] = "";
    if (router_find(request, method, path, allow, &error) &&
        check_framing(request, &framing, &error))
        return MHD_YES;
    http_reply_error(request, &error);
    if (error.code == ERROR_BAD_METHOD)
        http_add_header(request, MHD_HTTP_HEADER_ALLOW, allow);
    request->handled = true;
    /* A reply queued now ends the connection, so one with no body to refuse waits for the last
     * call. */
    request->has_unread_body = framing.conflicting || framing.coding ||
                               (framing.length && strcmp(framing.length, "0") != 0);
    return request->has_unread_body ? send_response(request) : MHD_YES;
}

static void let_go(struct http_request *request)
{
    request->server->held -= request->held;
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
        struct http_request fresh = {.server = server, .connection = connection};
        *state = request = memory_copy(&fresh, sizeof fresh);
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
        request->route->handle(request, server->service);
    }
    return send_response(request);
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
        linger_start(server->service->loop, http_socket(request), &server->lingering);
    if (request->source)
        request->source->release(request->context);
    if (request->response)
        MHD_destroy_response(request->response);
    let_go(request);
    LIST_REMOVE(request, link);
    for (size_t i = 0; i < HTTP_MOST_SUBJECTS; i++)
        free(request->subjects[i]);
    free(request);
}
