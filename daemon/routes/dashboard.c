/* GET / and /web/{edition}/{file} */
#include <string.h>

#include "base/memory.h"
#include "daemon/keyring.h"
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

/* It changes when any file does. So a browser may keep the files, and an upgrade shows at once. */
static const char *edition(void)
{
    static char text[17];
    if (!*text) {
        uint64_t hash = 0;
        for (const struct embedded_file *file = web_files; file->name; file++)
            hash = span_hash(file->text, hash);
        text_format(text, sizeof text, "%016llx", (unsigned long long)hash);
    }
    return text;
}

static void write_home(struct buffer *body, struct span page, bool is_locked)
{
    GString *text = g_string_new_len(page.data, (gssize)page.length);
    char folder[32];
    text_format(folder, sizeof folder, "\"web/%s/", edition());
    g_string_replace(text, "\"web/", folder, 0);
    if (is_locked)
        g_string_replace(text, "<body>", "<body data-locked>", 1);
    buffer_append(body, text->str, text->len);
    g_string_free(text, true);
}

void route_dashboard(struct http_request *request, struct service *service)
{
    const char *asked = http_subject(request, 0);
    const char *name = asked ? http_subject(request, 1) : "index.html";
    const struct embedded_file *file = web_file_find(name);
    if (!file) {
        struct error error;
        error_set(&error, ERROR_NOT_FOUND, "the dashboard has no file \"%.*s\"",
                  SPAN_QUOTED(span_of(name)));
        http_reply_error(request, &error);
        return;
    }
    struct buffer body = {0};
    if (asked)
        buffer_append(&body, file->text.data, file->text.length);
    else
        write_home(&body, file->text, keyring_is_locked(service->keyring));
    http_reply(request, 200, media_of(name), &body);
    bool is_lasting = asked && strcmp(asked, edition()) == 0;
    http_add_header(request, "Cache-Control",
                    is_lasting ? "max-age=31536000, immutable" : "no-cache");
    http_add_header(request, "Content-Security-Policy", POLICY);
    http_add_header(request, "X-Content-Type-Options", "nosniff");
    http_add_header(request, "Referrer-Policy", "no-referrer");
}
