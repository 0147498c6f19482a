/*
 * A call has the form and whether power is in percent, as words, and then packed readings. Its
 * reply has, for each, whether it was rejected and its verdict.
 */
#include "daemon/cluster/relay.h"

#include "base/memory.h"
#include "daemon/cluster/wire.h"
#include "daemon/metrics.h"
#include "daemon/monitor/ingest.h"

enum {
    MOST_ROWS = 2048 /* in a call, which keeps it short and its messages few */
};

#define NO_ROW SIZE_MAX

struct relay {
    struct cluster *cluster;
    struct parcel *parcel;
    size_t *next; /* for each row, the next of its partition */
    size_t open_shares;
    bool has_failed;
    struct error error;
    void (*finish)(void *context, const struct error *failure);
    void *context;
};

/* A partition's rows go one call after another, so that they stay in order. */
struct share {
    struct call call;  /* first, so that the call's address is the share's */
    size_t first, end; /* of the rows in the call */
    struct buffer request;
};

static void close_share(struct relay *relay)
{
    if (--relay->open_shares)
        return;
    relay->finish(relay->context, relay->has_failed ? &relay->error : NULL);
    free(relay->next);
    free(relay);
}

static void send_share(struct share *share)
{
    const struct relay *relay = share->call.context;
    share->request.length = 0;
    word_append(&share->request, relay->parcel->form);
    word_append(&share->request, relay->parcel->power_in_percent);
    share->first = share->end;
    for (int count = 0; share->end != NO_ROW && count < MOST_ROWS; count++) {
        struct span row = parcel_packed_row(relay->parcel, share->end, &(struct span){0});
        buffer_append(&share->request, row.data, row.length);
        share->end = relay->next[share->end];
    }
    share->call.request = buffer_span(&share->request);
    calls_begin(relay->cluster->calls, &share->call);
}

static bool take_verdicts(struct relay *relay, struct share *share)
{
    struct span rest = buffer_span(&share->call.reply);
    for (size_t row = share->first; row != share->end; row = relay->next[row]) {
        bool is_rejected = wire_word(&rest);
        struct span verdict = wire_bytes(&rest);
        if (!verdict.length)
            return error_fail(&share->call.error, ERROR_CLUSTER, "a node's verdicts came damaged");
        parcel_put_verdict(relay->parcel, row, verdict, is_rejected);
    }
    return true;
}

static void after_call(struct call *call)
{
    struct share *share = (struct share *)call;
    struct relay *relay = call->context;
    if (!relay->has_failed && !(call->is_done && take_verdicts(relay, share))) {
        relay->has_failed = true;
        relay->error = call->error;
    }
    buffer_free(&call->reply);
    if (!relay->has_failed && share->end != NO_ROW) {
        send_share(share);
        return;
    }
    buffer_free(&share->request);
    free(share);
    close_share(relay);
}

void relay_start(struct cluster *cluster, struct parcel *parcel,
                 void (*finish)(void *context, const struct error *failure), void *context)
{
    struct relay *relay = memory_array(1, sizeof *relay);
    *relay = (struct relay){cluster, parcel,           memory_array(parcel->count, sizeof(size_t)),
                            1,       .finish = finish, .context = context};
    size_t partitions = cluster->settings->partitions, first[MAX_PARTITIONS];
    memset(first, 0xff, partitions * sizeof *first);
    for (size_t row = parcel->count; row-- > 0;) {
        struct span asset;
        parcel_packed_row(parcel, row, &asset);
        size_t *head = &first[monitor_place_asset(asset, partitions)];
        relay->next[row] = *head;
        *head = row;
    }
    for (size_t partition = 0; partition < partitions; partition++) {
        if (first[partition] == NO_ROW)
            continue;
        struct share share = {{CALL_READINGS, partition, .finish = after_call, .context = relay},
                              .end = first[partition]};
        relay->open_shares++;
        send_share(memory_copy(&share, sizeof share));
    }
    close_share(relay);
}

struct waiter {
    struct cluster *cluster;
    struct parcel *parcel;
    struct error *error;
    bool is_done;
    struct queue ended;
};

static void wake_thread(void *context, const struct error *failure)
{
    struct waiter *waiter = context;
    waiter->is_done = !failure;
    if (failure)
        *waiter->error = *failure;
    queue_push(&waiter->ended, waiter);
}

static void start_for_thread(void *context)
{
    const struct waiter *waiter = context;
    relay_start(waiter->cluster, waiter->parcel, wake_thread, context);
}

bool relay_run(struct cluster *cluster, struct parcel *parcel, struct error *error)
{
    struct waiter waiter = {cluster, parcel, error};
    queue_start(&waiter.ended);
    if (mailbox_post(cluster->mailbox, start_for_thread, &waiter))
        queue_wait(&waiter.ended);
    else
        error_set(error, ERROR_STOPPING, "the daemon is stopping");
    queue_clear(&waiter.ended, NULL);
    return waiter.is_done;
}

struct judging {
    struct task task; /* first, so that the task's address is the judging's */
    struct served *served;
    struct catalog *catalog;
    struct parcel parcel;
};

static bool judge(struct task *task, struct ledger *ledger)
{
    struct judging *judging = (struct judging *)task;
    if (!judging->catalog)
        judging->catalog = registry_acquire(judging->served->cluster->service->registry);
    if (!ingest_parcel(ledger, judging->catalog, &judging->parcel))
        return false;
    for (size_t row = 0; row < judging->parcel.count; row++) {
        struct parcel_verdict verdict = parcel_verdict(&judging->parcel, row);
        word_append(&judging->served->reply, verdict.is_rejected);
        wire_add(&judging->served->reply, verdict.text);
    }
    return true;
}

static void after_judging(struct task *task, const struct error *failure)
{
    struct judging *judging = (struct judging *)task;
    if (!failure)
        tally_merge(&judging->served->cluster->service->metrics->stored, &judging->parcel.tally);
    calls_answer(judging->served, failure);
    parcel_clear(&judging->parcel);
    catalog_unref(judging->catalog);
    free(judging);
}

void relay_serve(struct served *served)
{
    struct judging *judging = memory_array(1, sizeof *judging);
    *judging = (struct judging){{judge, after_judging}, served};
    struct span rest = buffer_span(&served->request);
    uint64_t form = wire_word(&rest);
    judging->parcel.form = (enum body_form)MIN(form, BODY_CSV);
    judging->parcel.power_in_percent = wire_word(&rest);
    if (parcel_adopt(&judging->parcel, rest))
        writer_submit(served->shard->writer, &judging->task);
    else
        after_judging(&judging->task,
                      &(struct error){ERROR_CLUSTER, "readings came damaged from another node"});
}
