#include "daemon/http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/text.h"

static int open_socket(const struct addrinfo *place)
{
    const int yes = 1;
    int descriptor = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (descriptor < 0)
        return -1;
    if (setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
        bind(descriptor, place->ai_addr, place->ai_addrlen) == 0 &&
        listen(descriptor, SOMAXCONN) == 0)
        return descriptor;
    int cause = errno;
    close(descriptor);
    errno = cause;
    return -1;
}

static void describe(struct listener *listener, const char *scheme)
{
    struct sockaddr_storage bound = {0};
    socklen_t length = sizeof bound;
    char host[64] = "", port[8] = "";
    if (getsockname(listener->socket, (struct sockaddr *)&bound, &length) == 0)
        getnameinfo((struct sockaddr *)&bound, length, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV);
    bool is_v6 = bound.ss_family == AF_INET6;
    text_format(listener->url, sizeof listener->url, "%s://%s%s%s:%s", scheme, is_v6 ? "[" : "",
                host, is_v6 ? "]" : "", port);
    listener->is_loopback = strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0;
}

bool listener_open(struct listener *listener, const struct settings *settings, struct error *error)
{
    const struct address *address = &settings->listen;
    char port[8];
    text_format(port, sizeof port, "%u", address->port);
    struct addrinfo *places, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int failure = getaddrinfo(address->host, port, &hints, &places);
    if (failure)
        return error_fail(error, ERROR_FAILED, "cannot listen on %s: %s", address->host,
                          gai_strerror(failure));
    /* For a name with both, such as localhost, IPv4 is the one that every client tries. */
    const struct addrinfo *place = places;
    while (place->ai_family != AF_INET && place->ai_next)
        place = place->ai_next;
    listener->socket = open_socket(place->ai_family == AF_INET ? place : places);
    if (listener->socket < 0)
        error_set(error, ERROR_FAILED, "cannot listen on %s:%s: %s; choose another with --listen",
                  address->host, port, strerror(errno));
    else
        describe(listener, *settings->tls_cert ? "https" : "http");
    freeaddrinfo(places);
    return listener->socket >= 0;
}
