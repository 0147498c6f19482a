/*
 * A frame is a kind and an id, as words. A call then has its partition and its request; an answer,
 * whose kind is 0, has its outcome and its reply.
 */
#include "daemon/cluster/calls.h"

#include "base/memory.h"
#include "daemon/cluster/post.h"
#include "daemon/cluster/routine.h"
#include "daemon/cluster/wire.h"

enum {
    ANSWER = 0,
    SWEEP_MS = 50,
};

/* Seconds. */
static const double MOST_VACANT = 6, MOST_WRITING = 6, MOST_QUERYING = 60;

struct calls {
    struct cluster *cluster;
    call_server *const *servers;
    struct post *post;
    uint64_t own_id, last_id;
    GHashTable *open; /* by id */
    uv_timer_t sweep;
    bool is_stopped;
};

static void end_call(struct calls *calls, struct call *call, bool is_done)
{
    g_hash_table_remove(calls->open, &call->id);
    call->is_done = is_done;
    call->finish(call);
}

/* Takes the reply. */
static void take_answer(struct calls *calls, uint64_t id, const struct error *failure,
                        struct buffer *reply)
{
    struct call *call = g_hash_table_lookup(calls->open, &id);
    if (!call || failure)
        buffer_free(reply);
    if (!call)
        return;
    if (failure && failure->code == ERROR_MOVED && call->partition != NO_PARTITION) {
        call->is_sent = false;
        return;
    }
    if (failure)
        call->error = *failure;
    call->reply = *reply;
    end_call(calls, call, !failure);
}

void calls_answer(struct served *served, const struct error *failure)
{
    struct calls *calls = served->cluster->calls;
    if (served->caller == calls->own_id) {
        take_answer(calls, served->id, failure, &served->reply);
    } else {
        struct buffer *bag = post_bag(calls->post, served->caller);
        word_append(bag, ANSWER);
        word_append(bag, served->id);
        wire_add_outcome(bag, failure);
        wire_add(bag, failure ? span_of("") : buffer_span(&served->reply));
        buffer_free(&served->reply);
    }
    buffer_free(&served->request);
    free(served);
}

static void serve(struct calls *calls, uint64_t caller, uint64_t id, uint64_t kind,
                  size_t partition, struct span request)
{
    struct cluster *cluster = calls->cluster;
    const struct monitor *monitor = cluster->service->monitor;
    struct served *served = memory_array(1, sizeof *served);
    *served = (struct served){cluster,
                              partition < monitor->shard_count ? &monitor->shards[partition] : NULL,
                              .caller = caller, .id = id};
    buffer_append(&served->request, request.data, request.length);
    bool is_here = served->shard
                       ? served->shard->is_open && members_has_lease(cluster->members)
                       : kind == CALL_QUERY || kind == CALL_ERRAND || kind == CALL_REFRESH;
    if (kind >= CALL_KINDS)
        calls_answer(served, &(struct error){ERROR_CLUSTER, "a node is too old for this request"});
    else if (!is_here || (cluster->service->stopping && caller != calls->own_id))
        calls_answer(served, &(struct error){ERROR_MOVED, "a node is leaving the cluster"});
    else
        calls->servers[kind](served);
}

static void receive(void *context, uint64_t sender, struct span frames)
{
    struct calls *calls = context;
    while (frames.length && !calls->is_stopped) {
        uint64_t kind = wire_word(&frames), id = wire_word(&frames);
        if (kind != ANSWER) {
            size_t partition = wire_word(&frames);
            serve(calls, sender, id, kind, partition, wire_bytes(&frames));
            continue;
        }
        struct error error;
        struct buffer reply = {0};
        bool is_done = wire_outcome(&frames, &error);
        struct span bytes = wire_bytes(&frames);
        buffer_append(&reply, bytes.data, bytes.length);
        take_answer(calls, id, is_done ? NULL : &error, &reply);
    }
}

/* Returns false, with the error set, if there is no use in waiting for someone to send it to. */
static bool send_call(struct calls *calls, struct call *call, double now)
{
    struct members *members = calls->cluster->members;
    double vacant = INFINITY;
    bool is_found = call->partition == NO_PARTITION
                        ? members_find(members, call->node, &call->peer)
                        : members_find_holder(members, call->partition, &call->peer, &vacant);
    if (calls->is_stopped)
        return error_fail(&call->error, ERROR_STOPPING, "the daemon is stopping");
    if (now - call->started > MOST_VACANT || (!is_found && vacant > MOST_VACANT))
        return error_fail(
            &call->error, ERROR_CLUSTER, "%s; try again later",
            members_has_lease(members)
                ? "no node holds a partition that this needs, and JetStream may have no quorum"
                : "this node cannot reach NATS");
    call->is_sent = is_found;
    call->sent = now;
    if (is_found && call->peer.id != calls->own_id) {
        struct buffer *bag = post_bag(calls->post, call->peer.id);
        word_append(bag, call->kind);
        word_append(bag, call->id);
        word_append(bag, call->partition);
        wire_add(bag, call->request);
    } else if (is_found) {
        serve(calls, calls->own_id, call->id, call->kind, call->partition, call->request);
    }
    return true;
}

static bool is_awaited(struct calls *calls, struct call *call, double now)
{
    struct peer peer;
    bool is_query = call->kind == CALL_QUERY;
    if (call->peer.id == calls->own_id)
        return true;
    if (members_find(calls->cluster->members, call->peer.id, &peer) &&
        peer.breaks == call->peer.breaks && !calls->is_stopped &&
        now - call->sent < (is_query ? MOST_QUERYING : MOST_WRITING))
        return true;
    return error_fail(&call->error, ERROR_CLUSTER,
                      "a node of the cluster did not answer; send this again");
}

static int by_age(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* Ending a call may begin or end others, so they are looked up afresh. */
static void sweep(uv_timer_t *timer)
{
    struct calls *calls = timer->data;
    GArray *ids = g_array_new(false, false, sizeof(uint64_t));
    GHashTableIter walk;
    g_hash_table_iter_init(&walk, calls->open);
    for (void *id; g_hash_table_iter_next(&walk, &id, NULL);)
        g_array_append_vals(ids, id, 1);
    g_array_sort(ids, by_age);
    double now = routine_clock();
    for (size_t i = 0; i < ids->len; i++) {
        struct call *call = g_hash_table_lookup(calls->open, &g_array_index(ids, uint64_t, i));
        if (call && !(call->is_sent ? is_awaited : send_call)(calls, call, now))
            end_call(calls, call, false);
    }
    g_array_free(ids, true);
}

void calls_begin(struct calls *calls, struct call *call)
{
    call->id = ++calls->last_id;
    call->is_sent = false;
    call->reply = (struct buffer){0};
    call->started = routine_clock();
    g_hash_table_insert(calls->open, &call->id, call);
    /* If it fails, the next sweep finds the same. */
    send_call(calls, call, call->started);
}

struct round {
    struct calls *calls;
    struct call *list;
    size_t count;
    struct queue ended;
};

static void end_in_round(struct call *call)
{
    queue_push(&((struct round *)call->context)->ended, call);
}

static void begin_round(void *context)
{
    const struct round *round = context;
    struct calls *calls = round->calls;
    for (struct call *call = round->list, *end = call + round->count; call < end; call++)
        calls_begin(calls, call);
}

void calls_make(struct calls *calls, struct call *list, size_t count)
{
    struct round round = {calls, list, count};
    queue_start(&round.ended);
    for (size_t i = 0; i < count; i++) {
        list[i].finish = end_in_round;
        list[i].context = &round;
        list[i].is_done = error_fail(&list[i].error, ERROR_STOPPING, "the daemon is stopping");
    }
    if (count && mailbox_post(calls->cluster->mailbox, begin_round, &round))
        while (count--)
            queue_wait(&round.ended);
    queue_clear(&round.ended, NULL);
}

struct calls *calls_start(struct cluster *cluster, call_server *const servers[CALL_KINDS])
{
    uv_loop_t *loop = cluster->service->loop;
    struct calls *calls = memory_array(1, sizeof *calls);
    *calls = (struct calls){cluster, servers, .own_id = members_own_id(cluster->members),
                            .open = g_hash_table_new(g_int64_hash, g_int64_equal)};
    calls->post = post_start(cluster->bus, loop, cluster->mailbox, calls->own_id, receive, calls);
    uv_timer_init(loop, &calls->sweep);
    calls->sweep.data = calls;
    uv_timer_start(&calls->sweep, sweep, SWEEP_MS, SWEEP_MS);
    uv_unref((uv_handle_t *)&calls->sweep);
    return calls;
}

void calls_stop(struct calls *calls)
{
    calls->is_stopped = true;
    mailbox_close(calls->cluster->mailbox);
    sweep(&calls->sweep);
    uv_close((uv_handle_t *)&calls->sweep, NULL);
    post_stop(calls->post);
}

void calls_destroy(struct calls *calls)
{
    g_hash_table_destroy(calls->open);
    free(calls);
}
