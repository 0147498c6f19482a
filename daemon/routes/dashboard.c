/* GET / and /web/{file} */
#include <string.h>

#include "base/memory.h"
#include "daemon/routes/routes.h"
#include "daemon/web/files.h"

/* Nothing inline, nothing from another host, and no text made into markup. */
static const char POLICY[] = "default-src 'none'; script-src 'self'; style-src 'self'; "
                             "img-src 'self'; connect-src 'self'; base-uri 'none'; "
                             "form-action 'none'; frame-ancestors 'none'; "
                             "require-trusted-types-for 'script'";

static const char *media_of(const char *name)
{
    static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".svg", "image/svg+xml"}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (g_str_has_suffix(name, types[i][0]))
            return types[i][1];
    return "text/javascript; charset=utf-8";
}

void route_dashboard(struct http_request *request, struct service *service)
{
    (void)service;
    const char *name = http_subject(request) ? http_subject(request) : "index.html";
    const struct embedded_file *file = web_file_find(name);
    if (!file) {
        struct error error;
        error_set(&error, ERROR_NOT_FOUND, "the dashboard has no file \"%.*s\"",
                  SPAN_QUOTED(span_of(name)));
        http_reply_error(request, &error);
        return;
    }
    /* A browser asks each time, so that an upgrade shows at once. */
    char tag[24];
    text_format(tag, sizeof tag, "\"%016llx\"", (unsigned long long)span_hash(file->text, 0));
    const char *known = http_header(request, "If-None-Match");
    bool is_known = known && strstr(known, tag);
    struct buffer body = {0};
    buffer_append(&body, file->text.data, is_known ? 0 : file->text.length);
    http_reply(request, is_known ? 304 : 200, media_of(name), &body);
    http_add_header(request, "ETag", tag);
    http_add_header(request, "Cache-Control", "no-cache");
    http_add_header(request, "Content-Security-Policy", POLICY);
    http_add_header(request, "X-Content-Type-Options", "nosniff");
    http_add_header(request, "Referrer-Policy", "no-referrer");
}
