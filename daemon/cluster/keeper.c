#include "daemon/cluster/keeper.h"

#include "base/log.h"
#include "base/memory.h"
#include "daemon/cluster/blob.h"
#include "daemon/cluster/herald.h"
#include "daemon/cluster/routine.h"

enum {
    /* A journal of this much is read in about a second. */
    JOURNAL_BYTES = 16 * 1024 * 1024,
    JOURNAL_MESSAGES = 5000,
    MESSAGE_COST = 1024, /* in bytes of a snapshot, that take as long to load */
    MOST_TOLD = 100,     /* messages of alarms, before they are struck off */
};

static const double REST_SECONDS = 0.5;

struct keeper {
    struct partition *partition;
    struct routine routine;
    struct error error, complaint;
    int64_t claim; /* that it is working under */
    bool is_busy;  /* it did something, and there may be more */
    int64_t told;  /* the last message of alarms */

    /* Of the last snapshot that it made. */
    struct snapshot snapshot;
    int64_t snapshot_start;
    size_t snapshot_bytes;

    /* For the change under way. */
    void (*change)(struct keeper *keeper, struct ledger *ledger);
    bool is_changed;
    struct buffer readings;
    struct segment segment;
};

static void run_change(void *context, struct ledger *ledger)
{
    struct keeper *keeper = context;
    keeper->is_changed = keeper->claim == keeper->partition->claim;
    if (keeper->is_changed)
        keeper->change(keeper, ledger);
}

static bool commit(struct keeper *keeper,
                   void (*change)(struct keeper *keeper, struct ledger *ledger))
{
    keeper->change = change;
    keeper->is_busy = true;
    return writer_run(keeper->partition->shard->writer, run_change, keeper, &keeper->error) &&
           (keeper->is_changed || error_fail(&keeper->error, ERROR_MOVED, "it has moved"));
}

static struct store *begin(struct keeper *keeper)
{
    return shard_begin_reading(keeper->partition->shard, &keeper->error);
}

static bool end(struct keeper *keeper, struct store *store)
{
    return store && shard_end_reading(keeper->partition->shard, store, &keeper->error);
}

static void strike_off(struct keeper *keeper, struct ledger *ledger)
{
    store_drop_messages(ledger->store, KEEPER_RECEIVER, keeper->told, -INFINITY);
}

static bool tell_alarms(struct keeper *keeper)
{
    struct stored_message message = {keeper->told};
    int64_t before = keeper->told;
    bool is_sound = true;
    for (int count = 0; is_sound && count < MOST_TOLD; count++) {
        struct store *store = begin(keeper);
        bool is_found = store && store_next_message(store, KEEPER_RECEIVER, &message);
        is_sound = end(keeper, store);
        if (!is_sound || !is_found)
            break;
        is_sound = herald_tell_alarms(keeper->partition->cluster->herald, message.made,
                                      buffer_span(&message.body), &keeper->error);
        keeper->told = is_sound ? message.number : keeper->told;
    }
    buffer_free(&message.body);
    return (keeper->told == before || commit(keeper, strike_off)) && is_sound;
}

static void fill(struct keeper *keeper, struct ledger *ledger)
{
    replica_fill(ledger->store, keeper->segment.number, buffer_span(&keeper->readings));
}

static void finish_filling(struct keeper *keeper, struct ledger *ledger)
{
    ledger_adopt_readings(ledger);
    keeper->partition->lacks_segments = false;
    log_line("partition %zu: all of its readings are here", keeper->partition->number);
}

static bool fetch(struct keeper *keeper)
{
    return blob_get(&keeper->partition->journal.segments, keeper->segment.number, &keeper->readings,
                    &keeper->error);
}

static bool take_in_segment(struct keeper *keeper)
{
    if (!keeper->partition->lacks_segments)
        return true;
    struct store *store = begin(keeper);
    keeper->segment.number = store ? replica_lacked_segment(store) : 0;
    return end(keeper, store) && (keeper->segment.number ? fetch(keeper) && commit(keeper, fill)
                                                         : commit(keeper, finish_filling));
}

static void add_segment(struct keeper *keeper, struct ledger *ledger)
{
    replica_add_segment(ledger->store, &keeper->segment, ledger->now);
}

static bool archive(struct keeper *keeper)
{
    struct store *store = begin(keeper);
    bool is_due = store && replica_gather_segment(store, &keeper->readings, &keeper->segment);
    return end(keeper, store) && (!is_due || (blob_put(&keeper->partition->journal.segments,
                                                       buffer_span(&keeper->readings), NULL,
                                                       &keeper->segment.number, &keeper->error) &&
                                              commit(keeper, add_segment)));
}

static void retire(struct keeper *keeper, struct ledger *ledger)
{
    replica_retire_segment(ledger->store, keeper->segment.number, buffer_span(&keeper->readings));
}

/* By this age, all of a live asset's readings in it have expired. */
static bool retire_segment(struct keeper *keeper)
{
    if (keeper->partition->lacks_segments)
        return true;
    double age = 1.02 * (double)keeper->partition->cluster->settings->retention + 5;
    struct store *store = begin(keeper);
    int64_t number = store ? replica_old_segment(store, (double)time(NULL) - age) : 0;
    keeper->segment.number = number;
    return end(keeper, store) && (!number || (fetch(keeper) && commit(keeper, retire) &&
                                              jetstream_purge(&keeper->partition->journal.segments,
                                                              number + 1, true, &keeper->error)));
}

static bool put_piece(void *context, struct span piece)
{
    struct keeper *keeper = context;
    keeper->snapshot_bytes += piece.length;
    if (!journal_put_piece(&keeper->partition->journal, piece, &keeper->snapshot_start,
                           &keeper->snapshot.name, &keeper->error))
        keeper->snapshot.name = 0;
    return keeper->snapshot.name;
}

static void announce_snapshot(struct keeper *keeper, struct ledger *ledger)
{
    struct journal *journal = &keeper->partition->journal;
    journal->snapshot = keeper->snapshot;
    journal->bytes = journal->messages = 0;
    replica_insist(ledger->store);
}

/* The snapshot before is kept, with the records since, for a node that is reading them. */
static bool make_snapshot(struct keeper *keeper)
{
    struct journal *journal = &keeper->partition->journal;
    if (journal->bytes < MAX(JOURNAL_BYTES, keeper->snapshot_bytes) &&
        journal->messages < MAX(JOURNAL_MESSAGES, keeper->snapshot_bytes / MESSAGE_COST))
        return true;
    int64_t kept_position = keeper->snapshot.position, kept_start = keeper->snapshot_start;
    struct store *store = begin(keeper);
    keeper->snapshot = (struct snapshot){0, store ? replica_position(store) : 0};
    keeper->snapshot_bytes = 0;
    if (store)
        replica_dump(store, put_piece, keeper);
    if (end(keeper, store) && keeper->snapshot.name && commit(keeper, announce_snapshot))
        return jetstream_purge(&journal->records, kept_position, false, &keeper->error) &&
               jetstream_purge(&journal->snapshots, kept_start, true, &keeper->error);
    keeper->snapshot.position = kept_position;
    keeper->snapshot_start = kept_start;
    return false;
}

static double step(void *context)
{
    static bool (*const jobs[])(struct keeper * keeper) = {tell_alarms, take_in_segment, archive,
                                                           retire_segment, make_snapshot};
    struct keeper *keeper = context;
    int64_t claim = keeper->partition->claim;
    keeper->told = claim == keeper->claim ? keeper->told : 0;
    keeper->claim = claim;
    keeper->is_busy = false;
    struct error failure = {0};
    for (size_t i = 0; claim && i < COUNT_OF(jobs); i++)
        if (!jobs[i](keeper) && keeper->error.code != ERROR_MOVED)
            failure = keeper->error;
    char doing[48];
    text_format(doing, sizeof doing, "keep up partition %zu", keeper->partition->number);
    routine_complain(&keeper->complaint, doing, *failure.message ? &failure : NULL);
    if (keeper->is_busy && !*failure.message)
        return 0;
    buffer_free(&keeper->readings);
    return REST_SECONDS;
}

struct keeper *keeper_start(struct partition *partition)
{
    struct keeper *keeper = memory_array(1, sizeof *keeper);
    keeper->partition = partition;
    routine_start(&keeper->routine, "keeper", step, keeper);
    return keeper;
}

void keeper_wake(struct keeper *keeper)
{
    routine_wake(&keeper->routine);
}

void keeper_stop(struct keeper *keeper)
{
    routine_stop(&keeper->routine);
}

void keeper_destroy(struct keeper *keeper)
{
    routine_free(&keeper->routine);
    buffer_free(&keeper->readings);
    free(keeper);
}
