/* A thread that repeats one step. */
#pragma once

#include <stdatomic.h>

#include "base/error.h"
#include "daemon/queue.h"

struct routine {
    double (*step)(void *context); /* returns how many seconds to rest */
    void *context;
    GThread *thread;
    struct queue knocks;
    atomic_bool is_stopping;
};

void routine_start(struct routine *routine, const char *name, double (*step)(void *context),
                   void *context);

/* Cuts its rest short. Any thread, until it is freed. */
void routine_wake(struct routine *routine);

/* Waits for the step under way. */
void routine_stop(struct routine *routine);
void routine_free(struct routine *routine);

/* Logs a failure to do something, unless it is the same as `last`. NULL is a success. */
void routine_complain(struct error *last, const char *doing, const struct error *failure);

/* Seconds, on a clock that never steps and that runs on while the machine sleeps. */
double routine_clock(void);
