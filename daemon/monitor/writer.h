/* The one thread that changes the state. Tasks run in the order given, and share commits. */
#pragma once

#include <sys/queue.h>
#include <uv.h>

#include "daemon/monitor/ledger.h"

struct task {
    /* On the writer's thread. Returns false to be called again in the next transaction. */
    bool (*run)(struct task *task, struct ledger *ledger);
    /* On the loop's thread, once its changes are on disk, or else with why not. It may free it. */
    void (*finish)(struct task *task, const struct error *failure);
    STAILQ_ENTRY(task) link;
};

struct writer_hooks {
    void *context;
    /* On the writer's thread, between transactions. With false, the waiting tasks fail. */
    bool (*prepare)(void *context, struct error *error);
    /* On the writer's thread: before every commit, which is at least each second, and after one. */
    void (*before_commit)(void *context, struct ledger *ledger);
    void (*after_commit)(void *context, struct ledger *ledger);
    void (*after_failure)(void *context, const struct error *error);
    /* On the loop's thread, with a commit's news. */
    void (*publish)(void *context, const struct buffer lines[LANE_COUNT]);
};

struct writer;

/* These are for the loop's thread. The ledger is the writer's until it stops. */
struct writer *writer_start(uv_loop_t *loop, struct ledger *ledger,
                            const struct writer_hooks *hooks);

/* The loop runs until the task is finished. */
void writer_submit(struct writer *writer, struct task *task);

/* Makes a change and waits for its commit. Any thread but the writer's, or the running loop's. */
bool writer_run(struct writer *writer, void (*change)(void *context, struct ledger *ledger),
                void *context, struct error *error);

/* Has it prepare now rather than at its next tick. Any thread. */
void writer_wake(struct writer *writer);

/* Whether the last change could not be written. Any thread. */
bool writer_is_failing(const struct writer *writer);

/* After the loop has ended. It makes one last commit. */
void writer_stop(struct writer *writer);
