/* Taking a request's body in its form. */
#include <string.h>

#include "base/memory.h"
#include "daemon/routes/routes.h"

static const struct {
    const char *media;
    enum body_form form;
} forms[] = {
    {"application/json|text/json", BODY_JSON},
    /* What curl and a browser's fetch() send when they are not told. */
    {"application/x-www-form-urlencoded|text/plain|application/octet-stream|"
     "application/gzip|application/x-gzip",
     BODY_UNKNOWN},
    {"application/x-ndjson|application/ndjson|application/jsonl|application/x-jsonlines",
     BODY_NDJSON},
    /* A browser on Windows calls a .csv file Excel's. A real workbook is told how to become CSV. */
    {"text/csv|application/csv|text/tab-separated-values|application/vnd.ms-excel|"
     "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
     BODY_CSV},
};

struct body_limits route_body_limits(const struct settings *settings)
{
    return (struct body_limits){settings->max_reading, (unsigned)settings->max_depth,
                                settings->max_body};
}

bool route_take_body(struct http_request *request, const struct service *service, struct body *body,
                     struct error *error)
{
    *body = (struct body){http_take_body(request), .limits = route_body_limits(service->settings)};
    const char *header = http_header(request, "Content-Type");
    struct span media = span_trim((struct span){header, header ? strcspn(header, ";") : 0});
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (span_among(media, forms[i].media)) {
            body->form = forms[i].form;
            return true;
        }
    }
    return !media.length || !body->text.length ||
           error_fail(error, ERROR_BAD_MEDIA_TYPE,
                      "cannot read %.*s; send application/json, application/x-ndjson or text/csv",
                      SPAN_QUOTED(media));
}

struct query {
    struct table_options *options;
    struct error *error;
};

static bool take_option(void *context, const char *name, const char *value)
{
    struct query *query = context;
    return table_options_set(query->options, name, value, query->error);
}

bool route_table_options(const struct http_request *request, struct table_options *options,
                         struct error *error)
{
    table_options_start(options);
    return http_each_query(request, take_option, &(struct query){options, error});
}
