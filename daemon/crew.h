/*
 * Threads for errands, apart from libuv's workers, so that a slow query or disk holds up no
 * reading. The calls are for the loop's thread.
 */
#pragma once

#include <stdbool.h>
#include <uv.h>

struct chore {
    void (*run)(void *context);    /* on one of the threads */
    void (*finish)(void *context); /* then on the loop's, which may free the chore */
    void *context;
    bool is_urgent; /* it goes before those that wait */
};

struct crew *crew_start(uv_loop_t *loop);

/* The loop runs until it is finished. */
void crew_submit(struct crew *crew, struct chore *chore);

/* After the loop has ended. */
void crew_stop(struct crew *crew);
