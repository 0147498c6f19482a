#include "daemon/cluster/libnats.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

#define LOAD(name) is_whole &= (nats.name = dlsym(library, "nats" #name)) != NULL;

enum {
    PING_MS = 1500,
    MISSED_PINGS = 2,
    RECONNECT_MS = 250,
    WRITE_MS = 3000,
};

struct libnats nats;

static bool load(struct error *error)
{
    void *library = dlopen(LIBNATS_FILE, RTLD_NOW);
    bool is_whole = library;
    if (library) {
        NATS_FUNCTIONS(LOAD)
    }
    return is_whole || error_fail(error, ERROR_FAILED, "cannot load " LIBNATS_FILE "; install it");
}

const char *libnats_reason(natsStatus status, char *out, size_t size)
{
    natsStatus last;
    const char *text = nats._GetLastError(&last);
    const char *after_place = text && last == status ? strstr(text, "): ") : NULL;
    text_format(out, size, "%s", after_place ? after_place + 3 : nats.Status_GetText(status));
    return out;
}

static bool set_servers(natsOptions *options, const char *list, bool *wants_tls,
                        struct error *error)
{
    char **urls = g_strsplit_set(list, ", \t", -1);
    const char *given[MAX_LISTED];
    int count = 0;
    bool is_sound = true;
    for (char **url = urls; is_sound && *url; url++) {
        *wants_tls |= g_str_has_prefix(*url, "tls://");
        is_sound = !**url || (count < MAX_LISTED &&
                              (g_str_has_prefix(*url, "nats://") ||
                               g_str_has_prefix(*url, "tls://") || !strstr(*url, "://")));
        if (is_sound && **url)
            given[count++] = *url;
    }
    is_sound = is_sound && count && nats.Options_SetServers(options, given, count) == NATS_OK;
    g_strfreev(urls);
    /* It is not quoted, as it may hold a password. */
    return is_sound ||
           error_fail(error, ERROR_USAGE,
                      "nats must be up to %d URLs such as nats://127.0.0.1:4222 or tls://HOST:4222",
                      MAX_LISTED);
}

static bool check(natsStatus status, const char *setting, struct error *error)
{
    char reason[ERROR_MESSAGE_SIZE];
    return status == NATS_OK || error_fail(error, ERROR_FAILED, "cannot use %s: %s", setting,
                                           libnats_reason(status, reason, sizeof reason));
}

static bool set_credentials(natsOptions *options, const struct settings *settings,
                            struct error *error)
{
    if (*settings->nats_password && !*settings->nats_user)
        return error_fail(error, ERROR_USAGE, "nats_password needs nats_user");
    if (*settings->nats_creds && access(settings->nats_creds, R_OK) != 0)
        return error_fail(error, ERROR_FAILED, "cannot read nats_creds, %s", settings->nats_creds);
    return (!*settings->nats_user ||
            check(nats.Options_SetUserInfo(options, settings->nats_user, settings->nats_password),
                  "nats_user", error)) &&
           (!*settings->nats_token ||
            check(nats.Options_SetToken(options, settings->nats_token), "nats_token", error)) &&
           (!*settings->nats_creds ||
            check(nats.Options_SetUserCredentialsFromFiles(options, settings->nats_creds, NULL),
                  "nats_creds", error));
}

static bool set_tls(natsOptions *options, const struct settings *settings, bool is_wanted,
                    struct error *error)
{
    const char *ca = settings->nats_tls_ca, *cert = settings->nats_tls_cert;
    if (!*cert != !*settings->nats_tls_key)
        return error_fail(error, ERROR_USAGE, "give both nats_tls_cert and nats_tls_key");
    if (!is_wanted && !*ca && !*cert)
        return true;
    return check(nats.Options_SetSecure(options, true), "TLS", error) &&
           (!*ca ||
            check(nats.Options_LoadCATrustedCertificates(options, ca), "nats_tls_ca", error)) &&
           (!*cert ||
            check(nats.Options_LoadCertificatesChain(options, cert, settings->nats_tls_key),
                  "nats_tls_cert and nats_tls_key", error));
}

natsOptions *libnats_options(const struct settings *settings, struct error *error)
{
    natsOptions *options = NULL;
    bool wants_tls = false;
    if (!load(error) || !check(nats.Options_Create(&options), LIBNATS_FILE, error))
        return NULL;
    nats.Options_SetName(options, "solvane");
    nats.Options_SetPingInterval(options, PING_MS);
    nats.Options_SetMaxPingsOut(options, MISSED_PINGS);
    nats.Options_SetMaxReconnect(options, -1);
    nats.Options_SetReconnectWait(options, RECONNECT_MS);
    nats.Options_SetReconnectJitter(options, RECONNECT_MS, RECONNECT_MS);
    nats.Options_SetWriteDeadline(options, WRITE_MS);
    if (set_servers(options, settings->nats, &wants_tls, error) &&
        set_credentials(options, settings, error) && set_tls(options, settings, wants_tls, error))
        return options;
    nats.Options_Destroy(options);
    return NULL;
}
