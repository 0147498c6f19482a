#include "daemon/routes/forward.h"

#include "base/memory.h"
#include "daemon/cluster/deposits.h"
#include "daemon/cluster/wire.h"
#include "daemon/routes/routes.h"

/* A query's text need not be UTF-8, so this is not JSON. */
static void write_request(struct buffer *out, const struct errand *errand, bool as_part)
{
    wire_add_text(out, errand->route->method);
    wire_add_text(out, errand->route->path);
    wire_add_text(out, errand->subject);
    wire_add_text(out, errand->by);
    word_append(out, errand->role);
    word_append(out, as_part);
    wire_add(out, buffer_span(&errand->body.text));
    word_append(out, errand->body.form);
    for (size_t i = 0; i < errand->parameter_count; i++) {
        wire_add_text(out, errand->parameters[i].name);
        wire_add_text(out, errand->parameters[i].text);
    }
}

static char *take_text(struct span *rest)
{
    struct span text = wire_bytes(rest);
    char *copy = memory_array(text.length + 1, 1);
    return memcpy(copy, text.data, text.length);
}

static const struct route *take_route(struct span *rest)
{
    struct span method = wire_bytes(rest), path = wire_bytes(rest);
    for (const struct route *route = routes; route->method; route++)
        if (route->in_cluster && span_is(method, route->method) && span_is(path, route->path))
            return route;
    return NULL;
}

static void answer(void *context, struct errand *errand, bool is_done)
{
    struct served *served = context;
    word_append(&served->reply, errand->status);
    deposits_write_change(&served->reply, &errand->change);
    wire_add(&served->reply, buffer_span(&errand->reply));
    calls_answer(served, is_done ? NULL : &errand->error);
}

void forward_serve(struct served *served)
{
    struct service *service = served->cluster->service;
    struct span rest = buffer_span(&served->request);
    struct errand errand = {service, service->monitor, served->shard, take_route(&rest),
                            .status = 200};
    if (!errand.route) {
        calls_answer(served, &(struct error){ERROR_CLUSTER, "a node is too old for this request"});
        return;
    }
    errand.subject = take_text(&rest);
    wire_text(&rest, errand.by, sizeof errand.by);
    errand.role = (enum role)(wire_word(&rest) % ROLE_COUNT);
    errand.is_part = wire_word(&rest);
    struct span body = wire_bytes(&rest);
    errand.body = (struct body){.form = (enum body_form)(wire_word(&rest) % (BODY_CSV + 1)),
                                .limits = route_body_limits(service->settings)};
    buffer_append(&errand.body.text, body.data, body.length);
    while (rest.length) {
        char *name = take_text(&rest), *text = take_text(&rest);
        errand_add_parameter(&errand, name, text);
        free(name);
        free(text);
    }
    errand_run_for_node(&errand, answer, served);
}

static struct span take_reply(struct errand *errand, const struct call *call)
{
    struct span rest = buffer_span(&call->reply);
    struct change change;
    errand->status = (unsigned)wire_word(&rest);
    deposits_read_change(&rest, &change);
    if (*change.action)
        errand_record(errand, change.action, change.subject, "%s", change.detail);
    return wire_bytes(&rest);
}

struct answers forward_ask(struct errand *errand, size_t whom, bool as_parts)
{
    struct cluster *cluster = errand->service->cluster;
    uint64_t nodes[MOST_NODES];
    size_t count = whom == EVERY_NODE        ? members_list(cluster->members, nodes)
                   : whom == EVERY_PARTITION ? cluster->settings->partitions
                                             : 1;
    struct answers answers = {count, memory_array(count, sizeof *answers.calls),
                              memory_array(count, sizeof *answers.texts)};
    struct buffer request = {0};
    write_request(&request, errand, as_parts);
    enum call_kind kind = errand->route->role == ROLE_READ ? CALL_QUERY : CALL_ERRAND;
    for (size_t i = 0; i < count; i++)
        answers.calls[i] = (struct call){kind,
                                         whom == EVERY_NODE        ? NO_PARTITION
                                         : whom == EVERY_PARTITION ? i
                                                                   : whom,
                                         whom == EVERY_NODE ? nodes[i] : 0, buffer_span(&request)};
    calls_make(cluster->calls, answers.calls, count);
    for (size_t i = 0; i < count; i++)
        answers.texts[i] =
            answers.calls[i].is_done ? take_reply(errand, &answers.calls[i]) : span_of("");
    buffer_free(&request);
    return answers;
}

bool forward_check(struct errand *errand, const struct answers *answers)
{
    for (size_t i = 0; i < answers->count; i++) {
        const struct call *call = &answers->calls[i];
        if (!call->is_done && call->error.code != ERROR_MOVED) {
            errand->error = call->error;
            return false;
        }
    }
    return true;
}

void forward_clear(struct answers *answers)
{
    for (size_t i = 0; i < answers->count; i++)
        buffer_free(&answers->calls[i].reply);
    free(answers->calls);
    free(answers->texts);
}
