#include "cli/sender.h"

#include <glib.h>
#include <jansson.h>
#include <string.h>

#include "base/log.h"
#include "proto/tokens.h"

#define API "/api/v1/"

enum {
    TIMEOUT_SECONDS = 120,
    MOST_REPLY_BYTES = 64 * 1024 * 1024,
    LONGEST_PAUSE = 8,
};

static bool find_token(struct sender *sender, const struct arguments *arguments,
                       struct error *error)
{
    const char *text = arguments_get(arguments, "token"),
               *path = arguments_get(arguments, "token-file");
    if (!text && !path) {
        text = getenv("SOLVANE_TOKEN");
        path = getenv("SOLVANE_TOKEN_FILE");
    }
    char secret[BEARER_SECRET_SIZE];
    if (!bearer_take_secret(text ? text : "", path ? path : "", secret, error))
        return false;
    sender->authorization = *secret ? g_strconcat("Authorization: Bearer ", secret, NULL) : NULL;
    return true;
}

bool sender_open(struct sender *sender, const struct arguments *arguments, double patience,
                 struct error *error)
{
    const char *url = arguments_get(arguments, "url");
    *sender = (struct sender){.patience = patience, .ca_cert = arguments_get(arguments, "ca-cert")};
    if (!url || !*url)
        return error_fail(error, ERROR_USAGE,
                          "say where the daemon is, as with --url http://127.0.0.1:8640");
    sender->root = g_strconcat(strstr(url, "://") ? "" : "http://", url, "/", NULL);
    char *end = strstr(sender->root, API);
    for (end = end ? end : strchr(sender->root, '\0'); end > sender->root && end[-1] == '/';)
        end--;
    *end = '\0';
    return find_token(sender, arguments, error) && (sender->client = http_client_open(error));
}

static void explain(const struct buffer *reply, long status, struct error *error)
{
    json_t *json = json_loadb(buffer_span(reply).data, reply->length, 0, NULL);
    const char *why = json_string_value(json_object_get(json, "error"));
    bool may_pass = status == 408 || status == 429 || (status >= 502 && status <= 504);
    error_set(error, may_pass ? ERROR_BUSY : ERROR_FAILED, "the server answered %ld%s%s", status,
              why ? ": " : "", why ? why : "");
    if (status == 401)
        error_set(error, ERROR_FAILED,
                  "the daemon needs a valid token; set SOLVANE_TOKEN, or pass --token-file");
    json_decref(json);
}

bool sender_post(struct sender *sender, const char *route, struct span body, struct error *error)
{
    const char *const headers[] = {"Content-Type: application/x-ndjson", sender->authorization,
                                   NULL};
    char *url = g_strconcat(sender->root, API, route, NULL);
    struct http_post post = {
        url, headers, body, TIMEOUT_SECONDS, MOST_REPLY_BYTES, .ca_cert = sender->ca_cert};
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
    g_free(sender->authorization);
    buffer_free(&sender->reply);
}
