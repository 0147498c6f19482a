/* A request as a route sees it. Every call here is for the loop's thread. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"
#include "daemon/service.h"
#include "proto/tokens.h"

#define MEDIA_JSON "application/json"
#define INFERENCE_HEADER "Inference-Header-Content-Length"

struct http_request;
struct errand;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that its table reads */
struct route {
    const char *method; /* GET answers HEAD too; NULL ends a table */
    const char *path;   /* a name in braces stands for any segment */
    enum role role;     /* the least that may use it, once there are tokens */
    /* Called once the whole body is in. It must reply, or defer. */
    void (*handle)(struct http_request *request, struct service *service);
    /* The steps of a route that is handled as an errand. */
    bool (*on_crew)(struct errand *errand), (*on_writer)(struct errand *errand);
    /* In a cluster, the step that takes their place at the node that is asked. */
    bool (*in_cluster)(struct errand *errand);
    bool is_probe;             /* answered for any Host, and past every limit */
    bool skips_queue;          /* answered past `max_queued` */
    bool takes_token_in_query; /* as a browser's EventSource sends no headers */
};

/* A reply that is made while it is sent. */
struct http_source {
    /* Returns how many bytes it wrote, 0 to be asked again after http_wake(), or HTTP_END. */
    ssize_t (*read)(void *context, char *out, size_t size);
    /* The request is over, whether or not it was answered. Do not use it again. */
    void (*release)(void *context);
};

enum {
    HTTP_END = -1,
    HTTP_MOST_SUBJECTS = 2,
};

const struct route *http_route(const struct http_request *request);

/* The first or second segment of the path that stood in braces, unescaped, or NULL. */
const char *http_subject(const struct http_request *request, size_t place);

/* Its name is empty if the daemon has no tokens. */
const struct bearer *http_token(const struct http_request *request);
const char *http_address(const struct http_request *request);

/* NULL if absent. */
const char *http_header(const struct http_request *request, const char *name);
const char *http_query(const struct http_request *request, const char *name);

/* Calls `visit` for each query parameter until it returns false. Returns whether none did. */
bool http_each_query(const struct http_request *request,
                     bool (*visit)(void *context, const char *name, const char *value),
                     void *context);

/* Hands the body to the caller. */
struct buffer http_take_body(struct http_request *request);

/* Counts more memory against the limit on requests in flight, until this one is over. */
void http_hold(struct http_request *request, size_t bytes);

/* Counts that much in place of what it held, unless that would pass the limit. */
bool http_hold_instead(struct http_request *request, size_t bytes, struct error *error);

/* Each takes what it is given. A long reply that changed nothing may become a 503, if memory is
 * short. */
void http_reply(struct http_request *request, unsigned status, const char *media,
                struct buffer *body);
void http_reply_json(struct http_request *request, unsigned status, json_t *value);
void http_reply_error(struct http_request *request, const struct error *error);

/*
 * Lets the handler return with no reply yet. Reply later, unless `release` has been called
 * by then.
 */
void http_defer(struct http_request *request, const struct http_source *source, void *context);

/* For a deferred request that has its reply: `release` will not be called. */
void http_forget_source(struct http_request *request);

/* Answers a deferred request with 200 and whatever its source reads. */
void http_reply_stream(struct http_request *request, const char *media);

/* Answers a request that is not deferred with server-sent events, from a source. */
void http_reply_events(struct http_request *request, const struct http_source *source,
                       void *context);

/* Adds to a reply that has just been made. */
void http_add_header(struct http_request *request, const char *name, const char *value);

bool http_has_hung_up(const struct http_request *request);

/* Closes the connection, whatever is unsent. The source is released later. */
void http_cut_off(struct http_request *request);

/* Says that the source has more to read. */
void http_wake(struct http_request *request);
