#include "daemon/cluster/deposits.h"

#include "base/memory.h"
#include "daemon/cluster/wire.h"

enum {
    ENTRIES_AT_ONCE = 5000
};

struct deposit {
    struct task task; /* first, so that the task's address is the deposit's */
    struct served *served;
    bool (*step)(struct served *served, struct ledger *ledger, struct error *error);
    bool is_done;
    struct error error;
};

static bool run(struct task *task, struct ledger *ledger)
{
    struct deposit *deposit = (struct deposit *)task;
    deposit->is_done = deposit->step(deposit->served, ledger, &deposit->error);
    return true;
}

static void finish(struct task *task, const struct error *failure)
{
    struct deposit *deposit = (struct deposit *)task;
    calls_answer(deposit->served, failure ? failure : deposit->is_done ? NULL : &deposit->error);
    free(deposit);
}

void deposits_serve(struct served *served,
                    bool (*step)(struct served *served, struct ledger *ledger, struct error *error))
{
    struct deposit *deposit = memory_array(1, sizeof *deposit);
    *deposit = (struct deposit){{run, finish}, served, step};
    writer_submit(served->shard->writer, &deposit->task);
}

static void write_entry(struct buffer *out, const struct log_entry *entry)
{
    wire_add_text(out, entry->asset);
    wire_add_real(out, entry->when.start);
    wire_add_real(out, entry->when.end);
    word_append(out, entry->has_end);
    word_append(out, entry->is_abnormal);
    wire_add_text(out, entry->code);
    wire_add_text(out, entry->name);
    wire_add_text(out, entry->class);
    wire_add_text(out, entry->level);
}

static bool store_entries(struct served *served, struct ledger *ledger, struct error *error)
{
    (void)error;
    struct log_entry entry;
    for (struct span rest = buffer_span(&served->request); rest.length;) {
        wire_text(&rest, entry.asset, sizeof entry.asset);
        entry.when.start = wire_real(&rest);
        entry.when.end = wire_real(&rest);
        entry.has_end = wire_word(&rest);
        entry.is_abnormal = wire_word(&rest);
        wire_text(&rest, entry.code, sizeof entry.code);
        wire_text(&rest, entry.name, sizeof entry.name);
        wire_text(&rest, entry.class, sizeof entry.class);
        wire_text(&rest, entry.level, sizeof entry.level);
        ledger_put_entry(ledger, &entry);
    }
    return true;
}

void deposits_serve_entries(struct served *served)
{
    deposits_serve(served, store_entries);
}

static bool store_some(struct cluster *cluster, const struct log_entry *entries, size_t count,
                       struct error *error)
{
    size_t partitions = cluster->settings->partitions, used = 0;
    struct buffer *requests = memory_array(partitions, sizeof *requests);
    struct call *calls = memory_array(partitions, sizeof *calls);
    for (size_t i = 0; i < count; i++)
        write_entry(&requests[monitor_place_asset(span_of(entries[i].asset), partitions)],
                    &entries[i]);
    for (size_t i = 0; i < partitions; i++)
        if (requests[i].length)
            calls[used++] = (struct call){CALL_ENTRIES, i, .request = buffer_span(&requests[i])};
    calls_make(cluster->calls, calls, used);
    bool is_done = true;
    for (size_t i = 0; i < partitions; i++) {
        if (i < used && !calls[i].is_done) {
            *error = calls[i].error;
            is_done = false;
        }
        buffer_free(&calls[i].reply);
        buffer_free(&requests[i]);
    }
    free(calls);
    free(requests);
    return is_done;
}

bool deposits_store_entries(struct cluster *cluster, const struct log_entry *entries, size_t count,
                            struct error *error)
{
    for (size_t first = 0; first < count; first += ENTRIES_AT_ONCE)
        if (!store_some(cluster, entries + first, MIN(count - first, ENTRIES_AT_ONCE), error))
            return false;
    return true;
}

void deposits_write_change(struct buffer *out, const struct change *change)
{
    wire_add_real(out, change->time);
    wire_add_text(out, change->by);
    wire_add_text(out, change->address);
    wire_add_text(out, change->action);
    wire_add_text(out, change->subject);
    wire_add_text(out, change->detail);
}

void deposits_read_change(struct span *rest, struct change *change)
{
    change->time = wire_real(rest);
    wire_text(rest, change->by, sizeof change->by);
    wire_text(rest, change->address, sizeof change->address);
    wire_text(rest, change->action, sizeof change->action);
    wire_text(rest, change->subject, sizeof change->subject);
    wire_text(rest, change->detail, sizeof change->detail);
}

static bool store_change(struct served *served, struct ledger *ledger, struct error *error)
{
    struct span rest = buffer_span(&served->request);
    struct change change;
    (void)error;
    deposits_read_change(&rest, &change);
    store_add_change(ledger->store, &change);
    return true;
}

void deposits_serve_change(struct served *served)
{
    deposits_serve(served, store_change);
}

bool deposits_store_change(struct cluster *cluster, const struct change *change,
                           struct error *error)
{
    struct buffer request = {0};
    deposits_write_change(&request, change);
    struct call call = {CALL_CHANGE, FIRST_PARTITION, .request = buffer_span(&request)};
    calls_make(cluster->calls, &call, 1);
    *error = call.error;
    buffer_free(&call.reply);
    buffer_free(&request);
    return call.is_done;
}
