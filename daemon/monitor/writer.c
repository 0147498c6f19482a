#include "daemon/monitor/writer.h"

#include "base/log.h"
#include "base/memory.h"
#include "daemon/queue.h"

enum {
    MOST_TASKS = 4096 /* in a commit */
};

static const double TICK_SECONDS = 0.5;

STAILQ_HEAD(task_list, task);

/* What one commit leaves for the loop. */
struct outcome {
    struct task_list tasks, awaited;
    bool has_failed;
    struct error error;
    struct buffer lines[LANE_COUNT];
};

/* A task that a thread waits for. It has no `finish`. */
struct awaited {
    struct task task;
    void (*change)(void *context, struct ledger *ledger);
    void *context;
    struct error *error;
    bool is_done;
    struct queue ended;
};

struct writer {
    struct ledger *ledger;
    struct writer_hooks hooks;
    GThread *thread;
    struct queue waiting, outcomes;
    struct task stop; /* the last in the queue */
    struct task wake;

    /* The writer's own. */
    struct task *unfinished;
    bool is_stopping;
    atomic_bool is_failing; /* any thread may read it */

    /* The loop's own. */
    uv_async_t bell;
    size_t pending;
};

static void run_tasks(struct writer *writer, struct task *task, struct outcome *outcome)
{
    for (size_t count = 1; task; count++) {
        writer->is_stopping = task == &writer->stop;
        if (writer->is_stopping || task == &writer->wake)
            return;
        if (!task->run(task, writer->ledger)) {
            writer->unfinished = task;
            return;
        }
        STAILQ_INSERT_TAIL(task->finish ? &outcome->tasks : &outcome->awaited, task, link);
        bool has_room = count < MOST_TASKS && !ledger_is_full(writer->ledger);
        task = has_room ? queue_pop(&writer->waiting, 0) : NULL;
    }
}

static void refuse_tasks(struct writer *writer, struct task *task, struct outcome *outcome)
{
    outcome->has_failed = true;
    writer->is_failing = false;
    for (; task; task = queue_pop(&writer->waiting, 0)) {
        writer->is_stopping |= task == &writer->stop;
        if (task->run)
            STAILQ_INSERT_TAIL(task->finish ? &outcome->tasks : &outcome->awaited, task, link);
    }
}

static void fail(struct writer *writer, struct outcome *outcome)
{
    writer->hooks.after_failure(writer->hooks.context, &outcome->error);
    error_prefix(&outcome->error, "the state cannot be written, so send this again later: ");
    if (!writer->is_failing)
        log_error("answering 503: %s", outcome->error.message);
    writer->is_failing = true;
    outcome->has_failed = true;
    if (writer->unfinished)
        STAILQ_INSERT_TAIL(&outcome->tasks, writer->unfinished, link);
    writer->unfinished = NULL;
}

static void succeed(struct writer *writer, struct outcome *outcome)
{
    struct ledger *ledger = writer->ledger;
    if (writer->is_failing && ledger->changed->len) {
        log_line("the state can be written again");
        writer->is_failing = false;
    }
    writer->hooks.after_commit(writer->hooks.context, ledger);
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        outcome->lines[lane] = ledger->news.lines[lane];
        ledger->news.lines[lane] = (struct buffer){0};
    }
}

static void destroy_outcome(void *context)
{
    struct outcome *outcome = context;
    for (int lane = 0; lane < LANE_COUNT; lane++)
        buffer_free(&outcome->lines[lane]);
    free(outcome);
}

static void transact(struct writer *writer, struct task *first, struct outcome *outcome)
{
    ledger_begin(writer->ledger);
    run_tasks(writer, first, outcome);
    writer->hooks.before_commit(writer->hooks.context, writer->ledger);
    if (ledger_commit(writer->ledger, &outcome->error))
        succeed(writer, outcome);
    else
        fail(writer, outcome);
}

static void hand_over(struct writer *writer, struct outcome *outcome)
{
    for (struct task *task; (task = STAILQ_FIRST(&outcome->awaited));) {
        struct awaited *awaited = (struct awaited *)task;
        STAILQ_REMOVE_HEAD(&outcome->awaited, link);
        awaited->is_done = !outcome->has_failed;
        *awaited->error = outcome->error;
        queue_push(&awaited->ended, awaited);
    }
    if (STAILQ_EMPTY(&outcome->tasks) && !outcome->lines[LANE_VERDICTS].length &&
        !outcome->lines[LANE_ALARMS].length) {
        destroy_outcome(outcome);
        return;
    }
    queue_push(&writer->outcomes, outcome);
    uv_async_send(&writer->bell);
}

static void *work(void *context)
{
    struct writer *writer = context;
    while (!writer->is_stopping) {
        bool goes_on = writer->unfinished;
        struct task *first =
            goes_on ? writer->unfinished : queue_pop(&writer->waiting, TICK_SECONDS);
        writer->unfinished = NULL;
        struct outcome *outcome = memory_array(1, sizeof *outcome);
        STAILQ_INIT(&outcome->tasks);
        STAILQ_INIT(&outcome->awaited);
        if (goes_on || writer->hooks.prepare(writer->hooks.context, &outcome->error))
            transact(writer, first, outcome);
        else
            refuse_tasks(writer, first, outcome);
        hand_over(writer, outcome);
    }
    return NULL;
}

/* One outcome a turn, so that the stream's readers are served between commits. */
static void on_bell(uv_async_t *bell)
{
    struct writer *writer = bell->data;
    struct outcome *outcome = queue_pop(&writer->outcomes, 0);
    if (!outcome)
        return;
    writer->hooks.publish(writer->hooks.context, outcome->lines);
    for (struct task *task; (task = STAILQ_FIRST(&outcome->tasks)); writer->pending--) {
        STAILQ_REMOVE_HEAD(&outcome->tasks, link);
        task->finish(task, outcome->has_failed ? &outcome->error : NULL);
    }
    destroy_outcome(outcome);
    if (!writer->pending)
        uv_unref((uv_handle_t *)bell);
    uv_async_send(bell);
}

struct writer *writer_start(uv_loop_t *loop, struct ledger *ledger,
                            const struct writer_hooks *hooks)
{
    struct writer *writer = memory_array(1, sizeof *writer);
    *writer = (struct writer){ledger, *hooks};
    queue_start(&writer->waiting);
    queue_start(&writer->outcomes);
    uv_async_init(loop, &writer->bell, on_bell);
    writer->bell.data = writer;
    uv_unref((uv_handle_t *)&writer->bell);
    writer->thread = g_thread_new("writer", work, writer);
    return writer;
}

void writer_submit(struct writer *writer, struct task *task)
{
    writer->pending++;
    uv_ref((uv_handle_t *)&writer->bell);
    queue_push(&writer->waiting, task);
}

static bool run_awaited(struct task *task, struct ledger *ledger)
{
    const struct awaited *awaited = (struct awaited *)task;
    awaited->change(awaited->context, ledger);
    return true;
}

bool writer_run(struct writer *writer, void (*change)(void *context, struct ledger *ledger),
                void *context, struct error *error)
{
    struct awaited awaited = {{run_awaited}, change, context, error};
    queue_start(&awaited.ended);
    queue_push(&writer->waiting, &awaited.task);
    queue_wait(&awaited.ended);
    queue_clear(&awaited.ended, NULL);
    return awaited.is_done;
}

void writer_wake(struct writer *writer)
{
    queue_push(&writer->waiting, &writer->wake);
}

bool writer_is_failing(const struct writer *writer)
{
    return writer->is_failing;
}

void writer_stop(struct writer *writer)
{
    queue_push(&writer->waiting, &writer->stop);
    g_thread_join(writer->thread);
    uv_close((uv_handle_t *)&writer->bell, NULL);
    uv_run(writer->bell.loop, UV_RUN_NOWAIT);
    queue_clear(&writer->waiting, NULL);
    queue_clear(&writer->outcomes, destroy_outcome);
    free(writer);
}
