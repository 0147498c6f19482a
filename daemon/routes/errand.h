/*
 * A request that is answered away from the loop: by the crew, in the writer's transaction, or in
 * one and then the other. Its route's steps fill in the reply, or return false with the error set.
 */
#pragma once

#include "daemon/monitor/monitor.h"
#include "proto/body.h"

struct named_text {
    char *name, *text;
};

struct errand {
    const struct service *service;
    struct monitor *monitor;
    struct shard *shard; /* NULL where there is none, or where a cluster has yet to be asked */
    const struct route *route;
    bool is_part;  /* of a list that another node merges; see pages.h */
    char *subject; /* from the path */
    size_t parameter_count;
    struct named_text *parameters; /* from the query */
    char by[BEARER_NAME_SIZE];     /* the name of its token; empty if it has none */
    enum role role;
    struct change change;  /* see errand_record() */
    struct body body;      /* not yet open */
    struct store *store;   /* for the crew's step of a GET */
    struct ledger *ledger; /* for the writer's step */
    void *plan;            /* left by one step for the next; freed with free() */
    size_t plan_bytes;

    unsigned status; /* 200 unless it is set */
    struct buffer reply;
    struct error error;
};

/* Handlers for the route table. The first answers 503 if the daemon has no state. */
void errand_start(struct http_request *request, struct service *service);
void errand_start_stateless(struct http_request *request, struct service *service);

/* Takes over another node's errand. `finish` may use it before it is freed. */
void errand_run_for_node(const struct errand *errand,
                         void (*finish)(void *context, struct errand *errand, bool is_done),
                         void *context);

/* Takes the value as the reply, and returns true. */
bool errand_answer(struct errand *errand, json_t *value);

void errand_add_parameter(struct errand *errand, const char *name, const char *text);

/* Says what the request changes. If it succeeds, that is logged and stored with who sent it. */
void errand_record(struct errand *errand, const char *action, const char *subject,
                   const char *detail, ...) __attribute__((format(printf, 4, 5)));
