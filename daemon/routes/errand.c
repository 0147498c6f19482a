#include "daemon/routes/errand.h"

#include "base/log.h"
#include "base/memory.h"
#include "daemon/cluster/deposits.h"
#include "daemon/crew.h"
#include "daemon/keyring.h"
#include "daemon/routes/routes.h"
#include "proto/json/document.h"

struct journey {
    struct task task; /* first, so that the task's address is the journey's */
    struct chore chore;
    struct http_request *request;                                       /* NULL once it is over */
    void (*finish)(void *context, struct errand *errand, bool is_done); /* for another node's */
    void *context;
    bool is_stateful, has_failed;
    atomic_bool is_abandoned;
    struct errand errand;
};

bool errand_answer(struct errand *errand, json_t *value)
{
    document_write(&errand->reply, value, DOCUMENT_FOR_PEOPLE);
    return true;
}

void errand_add_parameter(struct errand *errand, const char *name, const char *text)
{
    errand->parameters =
        memory_grow(errand->parameters, errand->parameter_count, sizeof *errand->parameters);
    errand->parameters[errand->parameter_count++] =
        (struct named_text){memory_copy_text(name), memory_copy_text(text)};
}

void errand_record(struct errand *errand, const char *action, const char *subject,
                   const char *detail, ...)
{
    struct change *change = &errand->change;
    change->time = (double)g_get_real_time() / G_USEC_PER_SEC;
    text_format(change->by, sizeof change->by, "%s", *errand->by ? errand->by : ANONYMOUS);
    text_format(change->action, sizeof change->action, "%s", action);
    text_format(change->subject, sizeof change->subject, "%s", subject);
    va_list arguments;
    va_start(arguments, detail);
    text_vformat(change->detail, sizeof change->detail, detail, arguments);
    va_end(arguments);
}

static void arrive(struct journey *journey)
{
    struct errand *errand = &journey->errand;
    const struct change *change = &errand->change;
    if (journey->finish)
        journey->finish(journey->context, errand, !journey->has_failed);
    else if (*change->action && !journey->has_failed)
        log_event("change",
                  (struct log_field[]){{"by", change->by},
                                       {"address", change->address},
                                       {"action", change->action},
                                       {"subject", change->subject},
                                       {"detail", *change->detail ? change->detail : NULL},
                                       {0}});
    if (journey->request) {
        if (journey->has_failed)
            http_reply_error(journey->request, &errand->error);
        else
            http_reply(journey->request, errand->status, MEDIA_JSON, &errand->reply);
        http_forget_source(journey->request);
    }
    for (size_t i = 0; i < errand->parameter_count; i++) {
        free(errand->parameters[i].name);
        free(errand->parameters[i].text);
    }
    free(errand->parameters);
    free(errand->subject);
    free(errand->plan);
    body_close(&errand->body);
    buffer_free(&errand->reply);
    free(journey);
}

/* A change is recorded by the node that the request came to. */
static bool has_change_to_record(const struct journey *journey)
{
    return !journey->has_failed && !journey->finish && *journey->errand.change.action;
}

static bool run_on_writer(struct task *task, struct ledger *ledger)
{
    struct journey *journey = (struct journey *)task;
    struct errand *errand = &journey->errand;
    errand->ledger = ledger;
    journey->has_failed = errand->route->on_writer && !errand->route->on_writer(errand);
    if (has_change_to_record(journey))
        store_add_change(ledger->store, &errand->change);
    return true;
}

static void after_writer(struct task *task, const struct error *failure)
{
    struct journey *journey = (struct journey *)task;
    /* A change to the models folder stands, even if only the log can record it. */
    if (failure && journey->errand.route->on_writer) {
        journey->has_failed = true;
        journey->errand.error = *failure;
    }
    arrive(journey);
}

static bool unpack(struct journey *journey)
{
    struct errand *errand = &journey->errand;
    journey->has_failed = journey->is_abandoned || !body_unpack(&errand->body, &errand->error);
    return !journey->has_failed;
}

static void run_on_crew(void *context)
{
    struct journey *journey = context;
    struct errand *errand = &journey->errand;
    if (!unpack(journey))
        return;
    bool reads = journey->is_stateful && errand->shard && strcmp(errand->route->method, "GET") == 0;
    errand->store = reads ? shard_begin_reading(errand->shard, &errand->error) : NULL;
    journey->has_failed = (reads && !errand->store) || !errand->route->on_crew(errand);
    if (errand->store && !shard_end_reading(errand->shard, errand->store, &errand->error))
        journey->has_failed = true;
}

static void run_in_cluster(void *context)
{
    struct journey *journey = context;
    struct errand *errand = &journey->errand;
    const struct route *route = errand->route;
    struct error error;
    journey->has_failed =
        !unpack(journey) || !(route->in_cluster ? route->in_cluster : route->on_crew)(errand);
    if (has_change_to_record(journey) &&
        !deposits_store_change(errand->service->cluster, &errand->change, &error))
        log_warning("a change stands, but may be only in the log: %s", error.message);
}

static void after_cluster(void *journey)
{
    arrive(journey);
}

/* It counts against the memory in flight while it waits for the writer. */
static bool hold_plan(struct journey *journey)
{
    struct errand *errand = &journey->errand;
    size_t limit = errand->service->settings->max_in_flight;
    buffer_free(&errand->body.text);
    if (errand->plan_bytes > limit)
        return error_fail(&errand->error, ERROR_TOO_LARGE,
                          "it would take over the %zu bytes allowed; send it in parts", limit);
    return journey->request &&
           http_hold_instead(journey->request, errand->plan_bytes, &errand->error);
}

static void after_crew(void *context)
{
    struct journey *journey = context;
    if (!journey->has_failed && journey->errand.plan_bytes)
        journey->has_failed = !hold_plan(journey);
    struct errand *errand = &journey->errand;
    if (!journey->has_failed && errand->shard &&
        (errand->route->on_writer || has_change_to_record(journey)))
        writer_submit(errand->shard->writer, &journey->task);
    else
        arrive(journey);
}

static void on_request_over(void *context)
{
    struct journey *journey = context;
    journey->request = NULL;
    journey->is_abandoned = journey->errand.route->role <= ROLE_READ;
}

static bool take_parameter(void *errand, const char *name, const char *text)
{
    errand_add_parameter(errand, name, text);
    return true;
}

static void set_out(struct http_request *request, struct service *service, bool is_stateful)
{
    static const struct http_source source = {NULL, on_request_over};
    struct journey *journey = memory_array(1, sizeof *journey);
    const char *subject = http_subject(request, 0);
    const struct route *route = http_route(request);
    *journey = (struct journey){
        .task = {run_on_writer, after_writer},
        .chore = {run_on_crew, after_crew, journey},
        .request = request,
        .is_stateful = is_stateful,
        .errand = {service, service->monitor, .route = route,
                   .subject = memory_copy_text(subject ? subject : ""), .status = 200},
    };
    journey->errand.shard = service->monitor && !service->cluster ? service->monitor->shards : NULL;
    journey->errand.role = *http_token(request)->name ? http_token(request)->role : ROLE_ADMIN;
    g_strlcpy(journey->errand.by, http_token(request)->name, sizeof journey->errand.by);
    g_strlcpy(journey->errand.change.address, http_address(request),
              sizeof journey->errand.change.address);
    http_each_query(request, take_parameter, &journey->errand);
    journey->has_failed =
        !route_take_body(request, service, &journey->errand.body, &journey->errand.error);
    if (journey->has_failed) {
        arrive(journey);
        return;
    }
    http_defer(request, &source, journey);
    /* Whatever an administrator changes, other nodes must hear of. */
    bool needs_others = service->cluster && (route->in_cluster || route->role == ROLE_ADMIN);
    if (needs_others)
        journey->chore = (struct chore){run_in_cluster, after_cluster, journey};
    crew_submit(needs_others ? service->cluster->crew : service->crew, &journey->chore);
}

void errand_run_for_node(const struct errand *errand,
                         void (*finish)(void *context, struct errand *errand, bool is_done),
                         void *context)
{
    struct journey *journey = memory_array(1, sizeof *journey);
    *journey = (struct journey){
        .task = {run_on_writer, after_writer},
        .chore = {run_on_crew, after_crew, journey},
        .finish = finish,
        .context = context,
        .is_stateful = errand->route->handle == errand_start,
        .errand = *errand,
    };
    crew_submit(errand->service->crew, &journey->chore);
}

void errand_start(struct http_request *request, struct service *service)
{
    if (route_has_state(request, service))
        set_out(request, service, true);
}

void errand_start_stateless(struct http_request *request, struct service *service)
{
    set_out(request, service, false);
}
