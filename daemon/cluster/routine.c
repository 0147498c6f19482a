#include "daemon/cluster/routine.h"

#include <string.h>
#include <time.h>

#include "base/log.h"

static void *work(void *context)
{
    struct routine *routine = context;
    while (!routine->is_stopping)
        for (double rest = routine->step(routine->context); queue_pop(&routine->knocks, rest);)
            rest = 0;
    return NULL;
}

void routine_start(struct routine *routine, const char *name, double (*step)(void *context),
                   void *context)
{
    routine->step = step;
    routine->context = context;
    queue_start(&routine->knocks);
    routine->thread = g_thread_new(name, work, routine);
}

void routine_wake(struct routine *routine)
{
    queue_push(&routine->knocks, routine);
}

void routine_stop(struct routine *routine)
{
    routine->is_stopping = true;
    routine_wake(routine);
    g_clear_pointer(&routine->thread, g_thread_join);
}

void routine_free(struct routine *routine)
{
    routine_stop(routine);
    queue_clear(&routine->knocks, NULL);
}

void routine_complain(struct error *last, const char *doing, const struct error *failure)
{
    if (failure && strcmp(failure->message, last->message) != 0)
        log_warning("cannot yet %s: %s", doing, failure->message);
    if (failure)
        *last = *failure;
    else
        *last->message = '\0';
}

double routine_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
