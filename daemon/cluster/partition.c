#include "daemon/cluster/partition.h"

#include <errno.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "daemon/cluster/herald.h"
#include "daemon/cluster/keeper.h"
#include "daemon/cluster/members.h"
#include "daemon/cluster/routine.h"

/* Seconds. */
static const double RETRY = 0.4, RETRY_DISK = 5;
static const double KEEP_COPY = 20; /* after another node has taken over, in case it fails */
static const double AHEAD = 15;     /* that a copy may seem ahead, while a replica catches up */

static void report(struct partition *partition, int64_t holding)
{
    members_set_holding(partition->cluster->members, partition->number, holding);
}

static void let_go(struct partition *partition)
{
    partition->claim = 0;
    shard_close(partition->shard);
    replica_lead(partition->store, false);
    report(partition, HOLDING_COPY);
}

static void close_copy(struct partition *partition)
{
    shard_drop_readers(partition->shard);
    g_clear_pointer(&partition->store, store_close);
    partition->has_copy = false;
    report(partition, HOLDING_NONE);
}

static void discard(struct partition *partition)
{
    static const char *const files[] = {STORE_FILE "-wal", STORE_FILE "-shm", STORE_FILE, "lock",
                                        ""};
    close_copy(partition);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        char *path = g_build_filename(partition->shard->folder, files[i], NULL);
        (void)remove(path);
        g_free(path);
    }
}

/* It may hold readings that NATS has lost. */
static void set_aside(struct partition *partition)
{
    close_copy(partition);
    char *path = g_strdup_printf("%s-ahead-%lld", partition->shard->folder, (long long)time(NULL));
    log_error(
        "partition %zu: JetStream has lost messages that this node's copy has; keeping that as %s",
        partition->number, path);
    if (rename(partition->shard->folder, path) != 0)
        log_error("cannot do so: %s", strerror(errno));
    g_free(path);
}

static bool catch_up(struct partition *partition, struct error *error)
{
    if (!partition->store)
        partition->store = replica_open(partition->shard->folder, &partition->journal.log, error);
    if (!partition->store)
        return false;
    if (!partition->has_copy)
        report(partition, HOLDING_COPY);
    partition->has_copy = true;
    bool is_done = journal_catch_up(&partition->journal, partition->store, error);
    if (is_done || error->code != ERROR_CONFLICT)
        partition->ahead_since = NAN;
    else if (isnan(partition->ahead_since))
        partition->ahead_since = routine_clock();
    if (routine_clock() - partition->ahead_since > AHEAD)
        set_aside(partition);
    return is_done;
}

/* While another node holds it, there is time to take in all of its readings first. */
static bool follow(struct partition *partition, struct error *error)
{
    if (!catch_up(partition, error))
        return false;
    store_begin(partition->store);
    bool is_whole = !replica_fetch_lacked(partition->store);
    if (!store_end(partition->store, error))
        return false;
    report(partition, is_whole ? HOLDING_READY : HOLDING_COPY);
    if (!is_whole)
        writer_wake(partition->shard->writer);
    return true;
}

static bool take(struct partition *partition, struct error *error)
{
    if (!catch_up(partition, error))
        return false;
    if (members_wish(partition->cluster->members, partition->number) != WISH_HOLD)
        return true;
    /* An empty record shuts out any other writer, and its position is the claim. */
    store_begin(partition->store);
    replica_insist(partition->store);
    partition->lacks_segments = replica_lacked_segment(partition->store);
    if (!store_end(partition->store, error))
        return false;
    int64_t claim = partition->journal.head;
    replica_lead(partition->store, true);
    if (!shard_open(partition->shard, partition->store, error)) {
        replica_lead(partition->store, false);
        return false;
    }
    partition->claim = claim;
    report(partition, claim);
    keeper_wake(partition->keeper);
    log_line("partition %zu: held here, with %zu assets", partition->number,
             partition->shard->ledger.watched);
    return true;
}

/* A copy that the disk fails is of no use, and another can be made. */
static void suffer(struct partition *partition, const struct error *error)
{
    partition->next_try = routine_clock() + (error->code == ERROR_STORAGE ? RETRY_DISK : RETRY);
    if (error->code != ERROR_STORAGE)
        return;
    members_set_unfit(partition->cluster->members);
    discard(partition);
}

static void prepare(void *context)
{
    struct partition *partition = context;
    enum wish wish = members_wish(partition->cluster->members, partition->number);
    if (partition->claim && wish != WISH_HOLD) {
        let_go(partition);
        log_line("partition %zu: let go", partition->number);
    }
    double now = routine_clock();
    partition->unwanted_since = wish == WISH_DISCARD ? fmin(partition->unwanted_since, now) : NAN;
    if (partition->claim || now < partition->next_try)
        return;
    if (wish == WISH_REST || wish == WISH_DISCARD) {
        if (partition->has_copy && now - partition->unwanted_since > KEEP_COPY)
            discard(partition);
        report(partition, partition->has_copy ? HOLDING_COPY : HOLDING_NONE);
        return;
    }
    struct error error;
    char doing[48];
    bool is_done = (wish == WISH_HOLD ? take : follow)(partition, &error);
    text_format(doing, sizeof doing, "take partition %zu", partition->number);
    routine_complain(&partition->complaint, doing, is_done ? NULL : &error);
    if (!is_done)
        suffer(partition, &error);
}

/* Alarms wait in the store until they have been told, and so outlast a node. */
static void before_commit(void *context, struct ledger *ledger)
{
    struct partition *partition = context;
    struct buffer lines[LANE_COUNT];
    news_divert(&ledger->news, lines);
    partition->verdicts = lines[LANE_VERDICTS];
    partition->has_alarms = lines[LANE_ALARMS].length;
    if (partition->has_alarms)
        store_add_message(ledger->store, KEEPER_RECEIVER, buffer_span(&lines[LANE_ALARMS]),
                          ledger->now);
    buffer_free(&lines[LANE_ALARMS]);
    if (ledger->work)
        replica_insist(ledger->store);
}

static void after_commit(void *context, struct ledger *ledger)
{
    struct partition *partition = context;
    herald_tell_verdicts(partition->cluster->herald, &partition->verdicts);
    if (partition->has_alarms)
        keeper_wake(partition->keeper);
    ledger->watched_elsewhere =
        members_count_assets(partition->cluster->members, partition->number, ledger->watched);
}

/* The journal may or may not have the transaction, so the copy must catch up before it leads again.
 */
static void after_failure(void *context, const struct error *error)
{
    struct partition *partition = context;
    buffer_free(&partition->verdicts);
    let_go(partition);
    log_warning("partition %zu: let go, as %s", partition->number, error->message);
    suffer(partition, error);
}

void partition_start(struct partition *partition, struct cluster *cluster, size_t number)
{
    struct monitor *monitor = cluster->service->monitor;
    partition->cluster = cluster;
    partition->number = number;
    partition->shard = &monitor->shards[number];
    partition->unwanted_since = partition->ahead_since = NAN;
    journal_start(&partition->journal, cluster->bus, number);
    char *folder = g_strdup_printf("%s/%zu", cluster->home.partitions, number);
    partition->has_copy = access(folder, F_OK) == 0;
    report(partition, partition->has_copy ? HOLDING_COPY : HOLDING_NONE);
    shard_start(
        partition->shard, monitor, folder,
        &(struct shard_host){partition, prepare, before_commit, after_commit, after_failure});
    g_free(folder);
    partition->keeper = keeper_start(partition);
    shard_start_writer(partition->shard);
}

void partition_stop(struct partition *partition)
{
    store_close(partition->store);
    keeper_destroy(partition->keeper);
}
