/* Finds a request's route by its method and path. */
#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "daemon/http/internal.h"

/* A path stays escaped until it is cut up, as an asset's name may hold a slash. */
size_t router_unescape(void *context, struct MHD_Connection *connection, char *text)
{
    (void)context;
    (void)connection;
    bool has_names = g_str_has_prefix(text, "/api/v1/") || g_str_has_prefix(text, "/v2/");
    return has_names ? strlen(text) : MHD_http_unescape(text);
}

static bool matches(const char *pattern, const char *path, struct span *subject)
{
    for (;; subject++) {
        while (*pattern && *pattern == *path && *pattern != '{')
            pattern++, path++;
        if (*pattern != '{')
            return !*pattern && !*path;
        *subject = (struct span){path, strcspn(path, "/")};
        if (!subject->length)
            return false;
        path += subject->length;
        pattern = strchr(pattern, '}') + 1;
    }
}

static bool take_subjects(struct http_request *request, const struct span *subjects,
                          struct error *error)
{
    for (size_t i = 0; i < HTTP_MOST_SUBJECTS && subjects[i].length; i++) {
        char *name = request->subjects[i] = memory_array(subjects[i].length + 1, 1);
        memcpy(name, subjects[i].data, subjects[i].length);
        if (!text_is_printable((struct span){name, MHD_http_unescape(name)}))
            return error_fail(error, ERROR_NOT_FOUND,
                              "a name in the path must be UTF-8 with no controls");
    }
    return true;
}

bool router_find(struct http_request *request, const char *method, const char *path,
                 char allow[ALLOW_SIZE], struct error *error)
{
    const char *wanted = strcmp(method, MHD_HTTP_METHOD_HEAD) ? method : MHD_HTTP_METHOD_GET;
    for (const struct route *route = request->server->routes; route->method; route++) {
        struct span subjects[HTTP_MOST_SUBJECTS] = {0};
        if (!matches(route->path, path, subjects))
            continue;
        if (strcmp(route->method, wanted) == 0) {
            request->route = route;
            return take_subjects(request, subjects, error);
        }
        bool is_get = strcmp(route->method, MHD_HTTP_METHOD_GET) == 0;
        text_list_add(allow, ALLOW_SIZE, "%s%s", route->method, is_get ? ", HEAD" : "");
    }
    if (*allow)
        return error_fail(error, ERROR_BAD_METHOD, "%s takes %s, not %.16s", path, allow, method);
    char known[384] = "";
    for (const struct route *route = request->server->routes; route->method; route++)
        if (!strchr(route->path, '{'))
            text_list_add(known, sizeof known, "%s %s", route->method, route->path);
    return error_fail(error, ERROR_NOT_FOUND, "there is no route %.*s; there are %s",
                      SPAN_QUOTED(span_of(path)), known);
}
