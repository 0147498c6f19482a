#include "cli/sender.h"

#include <glib.h>
#include <jansson.h>
#include <string.h>

#include "base/log.h"

#define API "/api/v1/"

enum {
    TIMEOUT_SECONDS = 120,
    MOST_REPLY_BYTES = 64 * 1024 * 1024,
    LONGEST_PAUSE = 8,
};

bool sender_open(struct sender *sender, const char *url, double patience, struct error *error)
{
    *sender = (struct sender){.patience = patience};
    if (!url || !*url)
        return error_fail(error, ERROR_USAGE,
                          "say where the daemon is, as with --url http://127.0.0.1:8640");
    sender->root = g_strconcat(strstr(url, "://") ? "" : "http://", url, "/", NULL);
    char *end = strstr(sender->root, API);
    for (end = end ? end : strchr(sender->root, '\0'); end > sender->root && end[-1] == '/';)
        end--;
    *end = '\0';
    return (sender->client = http_client_open(error));
}

static void explain(const struct buffer *reply, long status, struct error *error)
{
    json_t *json = json_loadb(buffer_span(reply).data, reply->length, 0, NULL);
    const char *why = json_string_value(json_object_get(json, "error"));
    bool may_pass = status == 408 || status == 429 || (status >= 502 && status <= 504);
    error_set(error, may_pass ? ERROR_BUSY : ERROR_FAILED, "the server answered %ld%s%s", status,
              why ? ": " : "", why ? why : "");
    json_decref(json);
}

bool sender_post(struct sender *sender, const char *route, struct span body, struct error *error)
{
    static const char *const headers[] = {"Content-Type: application/x-ndjson", NULL};
    char *url = g_strconcat(sender->root, API, route, NULL);
    struct http_post post = {url, headers, body, TIMEOUT_SECONDS, MOST_REPLY_BYTES};
    double deadline = (double)g_get_monotonic_time() / G_USEC_PER_SEC + sender->patience;
    long status;
    for (int pause = 1;; pause = MIN(2 * pause, LONGEST_PAUSE)) {
        status = http_client_post(sender->client, &post, &sender->reply, error);
        if (status == 200 || status == 422)
            break;
        if (status)
            explain(&sender->reply, status, error);
        else
            error_prefix(error, "cannot reach the daemon: ");
        double left = deadline - (double)g_get_monotonic_time() / G_USEC_PER_SEC;
        if (error->code != ERROR_BUSY || left < pause)
            break;
        log_line("%s; trying again in %d s", error->message, pause);
        g_usleep((gulong)pause * G_USEC_PER_SEC);
    }
    g_free(url);
    return status == 200 || status == 422;
}

void sender_close(struct sender *sender)
{
    http_client_close(sender->client);
    g_free(sender->root);
    buffer_free(&sender->reply);
}
