/*
 * libcurl and the thirty libraries behind it take longer to load than most commands take to run,
 * so it is loaded when it is first needed.
 */
#include "daemon/http/client.h"

#define CURL_DISABLE_TYPECHECK
#include <curl/curl.h>
#include <dlfcn.h>
#include <glib.h>
#include <pthread.h>

#include "base/memory.h"

enum {
    CONNECT_SECONDS = 10
};

#define FUNCTIONS(each)                                                                            \
    each(global_init) each(easy_init) each(easy_setopt) each(easy_perform) each(easy_getinfo)      \
        each(easy_strerror) each(easy_cleanup) each(slist_append) each(slist_free_all)
#define MEMBER(name) __typeof__(curl_##name) *(name);
#define LOAD(name) is_whole &= (curl.name = dlsym(library, "curl_" #name)) != NULL;

static struct {
    bool is_loaded;
    FUNCTIONS(MEMBER)
} curl;

struct http_client {
    CURL *handle;
    const struct http_post *post;
    struct buffer *reply;
};

static void load(void)
{
    void *library = dlopen("libcurl.so.4", RTLD_NOW);
    bool is_whole = true;
    if (!library)
        return;
    FUNCTIONS(LOAD)
    curl.is_loaded = is_whole && curl.global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK;
}

static size_t take_reply(char *data, size_t size, size_t count, void *context)
{
    const struct http_client *client = context;
    size_t room = client->post->most_reply_bytes - client->reply->length;
    if (room)
        buffer_append(client->reply, data, MIN(size * count, room));
    return size * count;
}

static int is_abandoned(void *context, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                        curl_off_t sent)
{
    const struct http_client *client = context;
    (void)to_get, (void)got, (void)to_send, (void)sent;
    return client->post->abandoned && atomic_load(client->post->abandoned);
}

struct http_client *http_client_open(struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    CURL *handle = curl.is_loaded ? curl.easy_init() : NULL;
    if (!handle) {
        error_set(error, ERROR_FAILED, "cannot load libcurl.so.4; install libcurl4");
        return NULL;
    }
    struct http_client *client = memory_copy(&(struct http_client){handle}, sizeof *client);
    curl.easy_setopt(handle, CURLOPT_PROTOCOLS_STR, "http,https");
    curl.easy_setopt(handle, CURLOPT_USERAGENT, "solvane/" SOLVANE_VERSION);
    curl.easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    curl.easy_setopt(handle, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    curl.easy_setopt(handle, CURLOPT_WRITEFUNCTION, take_reply);
    curl.easy_setopt(handle, CURLOPT_WRITEDATA, client);
    curl.easy_setopt(handle, CURLOPT_XFERINFOFUNCTION, is_abandoned);
    curl.easy_setopt(handle, CURLOPT_XFERINFODATA, client);
    curl.easy_setopt(handle, CURLOPT_NOPROGRESS, 0L);
    /* A proxy could not reach this machine's own loopback. */
    if (!getenv("no_proxy") && !getenv("NO_PROXY"))
        curl.easy_setopt(handle, CURLOPT_NOPROXY, "localhost,127.0.0.1,::1");
    return client;
}

long http_client_post(struct http_client *client, const struct http_post *post,
                      struct buffer *reply, struct error *error)
{
    /* Waiting for "100 Continue" costs a second with servers that never send it. */
    struct curl_slist *headers = curl.slist_append(NULL, "Expect:");
    for (const char *const *header = post->headers; *header; header++)
        headers = curl.slist_append(headers, *header);
    client->post = post;
    client->reply = reply;
    reply->length = 0;
    curl.easy_setopt(client->handle, CURLOPT_URL, post->url);
    curl.easy_setopt(client->handle, CURLOPT_HTTPHEADER, headers);
    curl.easy_setopt(client->handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)post->body.length);
    curl.easy_setopt(client->handle, CURLOPT_POSTFIELDS, post->body.data);
    curl.easy_setopt(client->handle, CURLOPT_TIMEOUT, post->timeout_seconds);
    if (post->ca_cert)
        curl.easy_setopt(client->handle, CURLOPT_CAINFO, post->ca_cert);
    CURLcode result = curl.easy_perform(client->handle);
    curl.slist_free_all(headers);
    long status = 0;
    bool is_hopeless = result == CURLE_URL_MALFORMAT || result == CURLE_UNSUPPORTED_PROTOCOL ||
                       result == CURLE_PEER_FAILED_VERIFICATION ||
                       result == CURLE_SSL_CACERT_BADFILE;
    if (result == CURLE_OK)
        curl.easy_getinfo(client->handle, CURLINFO_RESPONSE_CODE, &status);
    else
        error_set(error, is_hopeless ? ERROR_FAILED : ERROR_BUSY, "%s", curl.easy_strerror(result));
    return status;
}

void http_client_close(struct http_client *client)
{
    if (client)
        curl.easy_cleanup(client->handle);
    free(client);
}
