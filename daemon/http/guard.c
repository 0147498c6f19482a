/* Who sent a request, and whether they may. */
#include <string.h>
#include <strings.h>

#include "daemon/http/internal.h"
#include "daemon/keyring.h"

/* Its data is NULL if none was sent. */
static struct span find_secret(const struct http_request *request, const struct http_head *head)
{
    static const char SCHEME[] = "Bearer ";
    if (head->authorization && strncasecmp(head->authorization, SCHEME, strlen(SCHEME)) == 0)
        return span_trim(span_of(head->authorization + strlen(SCHEME)));
    const char *asked = request->route && request->route->takes_token_in_query
                            ? http_query(request, "access_token")
                            : NULL;
    return asked ? span_of(asked) : (struct span){0};
}

static bool check_role(const struct http_request *request, enum role needed, bool has_secret,
                       struct error *error)
{
    if (request->token.role >= needed)
        return true;
    if (request->token.role != ROLE_NONE)
        return error_fail(error, ERROR_FORBIDDEN, "this needs the role %s, and the token %s has %s",
                          role_names[needed], request->token.name, role_names[request->token.role]);
    return error_fail(error, ERROR_UNAUTHORIZED, "%s",
                      has_secret ? "the token is unknown or revoked"
                                 : "this needs a token; send it as `Authorization: Bearer TOKEN`");
}

static bool check_rate(const struct http_request *request, struct error *error)
{
    if (!request->server->service->settings->max_rate)
        return true;
    char named[BEARER_NAME_SIZE + 1] = "@"; /* as no address starts */
    g_strlcpy(named + 1, request->token.name, BEARER_NAME_SIZE);
    return quota_spend(request->server, named[1] ? named : request->peer->address, error);
}

bool guard_admit(struct http_request *request, const struct http_head *head, struct error *error)
{
    struct service *service = request->server->service;
    const struct route *route = request->route;
    request->keyring_edition = keyring_edition(service->keyring);
    bool is_locked = keyring_is_locked(service->keyring);
    if (head->origin && origins_allow(service->settings, head->origin, is_locked))
        request->cors_origin = head->origin;
    if (!connections_admit(request->server, request->peer, error)) {
        request->is_last = true;
        return route && route->is_probe;
    }
    if (route && route->is_probe)
        return true;
    if (!is_locked && !origins_check(request, head, error))
        return false;
    enum role needed = route ? route->role : ROLE_READ;
    if (needed == ROLE_NONE || request->is_preflight)
        return true;
    struct span secret = is_locked ? find_secret(request, head) : (struct span){0};
    if (secret.data) {
        bearer_hash(secret, request->token.hash);
        keyring_identify(service->keyring, &request->token);
    }
    return check_rate(request, error) &&
           (!is_locked || check_role(request, needed, secret.data, error));
}

bool guard_still_admits(struct http_request *request, struct error *error)
{
    struct keyring *keyring = request->server->service->keyring;
    unsigned edition = keyring_edition(keyring);
    if (edition == request->keyring_edition)
        return true;
    request->keyring_edition = edition;
    bool had_secret = *request->token.name;
    keyring_identify(keyring, &request->token);
    return !keyring_is_locked(keyring) ||
           check_role(request, request->route->role, had_secret, error);
}
