/* POST /api/v1/score */
#include <string.h>

#include "base/memory.h"
#include "daemon/routes/routes.h"
#include "daemon/score_job.h"

static const struct {
    const char *media;
    enum body_form form;
} forms[] = {
    {"application/json|text/json", BODY_JSON},
    /* What curl and a browser's fetch() send when they are not told. */
    {"application/x-www-form-urlencoded|text/plain|application/octet-stream", BODY_UNKNOWN},
    {"application/x-ndjson|application/ndjson|application/jsonl|application/x-jsonlines",
     BODY_NDJSON},
    {"text/csv|application/csv|text/tab-separated-values", BODY_CSV},
};

static bool find_form(const char *header, enum body_form *form, struct error *error)
{
    struct span media = span_trim((struct span){header, header ? strcspn(header, ";") : 0});
    *form = BODY_UNKNOWN;
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (span_among(media, forms[i].media)) {
            *form = forms[i].form;
            return true;
        }
    }
    return !media.length ||
           error_fail(error, ERROR_BAD_MEDIA_TYPE,
                      "cannot read %.*s; send application/json, application/x-ndjson or text/csv",
                      SPAN_QUOTED(media));
}

struct query {
    struct table_options options;
    struct error *error;
};

static bool take_option(void *context, const char *name, const char *value)
{
    struct query *query = context;
    return table_options_set(&query->options, name, value, query->error);
}

static bool start(struct http_request *request, struct service *service, struct body *body,
                  struct error *error)
{
    if (!find_form(http_header(request, "Content-Type"), &body->form, error))
        return false;
    if (body_is_json(body)) {
        score_job_start(request, service, body, NULL);
        return true;
    }
    struct query query = {.error = error};
    table_options_start(&query.options);
    if (!http_each_query(request, take_option, &query))
        return false;
    score_job_start(request, service, body, &query.options);
    return true;
}

void route_score(struct http_request *request, struct service *service)
{
    struct body body = {
        .text = http_take_body(request),
        .limits = {service->settings->max_reading, (unsigned)service->settings->max_depth},
    };
    struct error error;
    if (!start(request, service, &body, &error)) {
        body_close(&body);
        http_reply_error(request, &error);
    }
}
