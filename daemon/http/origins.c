/* Which web pages may use the daemon: the Host and Origin headers, and CORS. */
#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "daemon/http/internal.h"

enum {
    HOST_SIZE = 256
};

static bool is_listed(const struct text_list *list, const char *text)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcasecmp(list->item[i], text) == 0)
            return true;
    return false;
}

/* Any page is safe to allow only where it would still need a token. */
bool origins_allow(const struct settings *settings, const char *origin, bool is_locked)
{
    return is_listed(&settings->cors_origins, origin) ||
           (is_locked && is_listed(&settings->cors_origins, "*"));
}

/* In lower case, without its port, brackets or last dot. */
static void take_host(const char *authority, char host[HOST_SIZE])
{
    bool has_brackets = *authority == '[';
    size_t length = strcspn(authority + has_brackets, has_brackets ? "]" : ":");
    length = length < HOST_SIZE ? length : 0;
    for (size_t i = 0; i < length; i++)
        host[i] = g_ascii_tolower(authority[has_brackets + i]);
    host[length - (length && host[length - 1] == '.')] = '\0';
}

/* A page can point a name of its own at this machine, but it cannot come from this machine's
 * address. */
static bool is_own_host(const struct http_server *server, const char *authority)
{
    const struct settings *settings = server->service->settings;
    char host[HOST_SIZE];
    struct in6_addr address;
    take_host(authority, host);
    if (is_listed(&settings->allowed_hosts, host) || is_listed(&settings->allowed_hosts, authority))
        return true;
    if (inet_pton(AF_INET, host, &address) == 1)
        return !server->is_loopback || address.s6_addr[0] == IN_LOOPBACKNET;
    if (inet_pton(AF_INET6, host, &address) == 1)
        return !server->is_loopback || IN6_IS_ADDR_LOOPBACK(&address);
    return strcmp(host, "localhost") == 0 || strcasecmp(host, settings->listen.host) == 0;
}

/* A proxy may pass on the dashboard's own requests with another Host. */
static bool is_own_origin(const struct settings *settings, const struct http_head *head)
{
    const char *mark = strstr(head->origin, "://");
    if (!mark)
        return false;
    const char *authority = mark + strlen("://");
    return (head->host && strcasecmp(authority, head->host) == 0) ||
           is_listed(&settings->allowed_hosts, authority);
}

bool origins_check(const struct http_request *request, const struct http_head *head,
                   struct error *error)
{
    if (head->host && !is_own_host(request->server, head->host))
        return error_fail(error, ERROR_FORBIDDEN,
                          "this daemon has no tokens, so it does not answer to the name \"%.*s\"; "
                          "add the name to allowed_hosts, or make a token",
                          SPAN_QUOTED(span_of(head->host)));
    return !head->origin || request->cors_origin ||
           is_own_origin(request->server->service->settings, head) ||
           error_fail(error, ERROR_FORBIDDEN,
                      "pages from \"%.*s\" may not use this daemon; add that to cors_origins",
                      SPAN_QUOTED(span_of(head->origin)));
}

void origins_answer_preflight(struct http_request *request, const char *methods)
{
    http_reply(request, MHD_HTTP_NO_CONTENT, NULL, &(struct buffer){0});
    http_add_header(request, "Access-Control-Allow-Methods", methods);
    http_add_header(
        request, "Access-Control-Allow-Headers",
        "Authorization, Content-Type, Content-Encoding, Last-Event-ID, " INFERENCE_HEADER);
    http_add_header(request, "Access-Control-Allow-Private-Network", "true");
    http_add_header(request, "Access-Control-Max-Age", "600");
}
