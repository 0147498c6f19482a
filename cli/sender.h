/* Posts bodies to a daemon, and tries again while it is away or busy. */
#pragma once

#include "cli/command.h"
#include "daemon/http/client.h"

struct sender {
    struct http_client *client;
    char *root;          /* the daemon's address, with no path of the API */
    char *authorization; /* the header, or NULL */
    const char *ca_cert;
    double patience;
    struct buffer reply;
};

/* By the flags url, token, token-file and ca-cert. Close it afterwards, even on failure. */
bool sender_open(struct sender *sender, const struct arguments *arguments, double patience,
                 struct error *error);

/* Posts NDJSON to a route such as "readings". A 422 counts as an answer, in `reply`. */
bool sender_post(struct sender *sender, const char *route, struct span body, struct error *error);

void sender_close(struct sender *sender);
