#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "base/memory.h"

static atomic_size_t spare_threads;
static bool is_courteous;

struct loop {
    size_t count;
    atomic_size_t next;
    void (*step)(void *context, size_t index);
    void *context;
};

void parallel_allow(size_t threads)
{
    atomic_store(&spare_threads, threads - 1);
}

size_t parallel_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

void parallel_give_way(void)
{
    if (is_courteous)
        (void)sched_yield();
}

void parallel_be_courteous(void)
{
    is_courteous = true;
}

static bool take_spare_thread(void)
{
    size_t spare = atomic_load(&spare_threads);
    while (spare && !atomic_compare_exchange_weak(&spare_threads, &spare, spare - 1))
        continue;
    return spare > 0;
}

static void work(struct loop *loop)
{
    for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->step(loop->context, index);
}

static void *help(void *loop)
{
    work(loop);
    atomic_fetch_add(&spare_threads, 1);
    return NULL;
}

void parallel_for(size_t count, void (*step)(void *context, size_t index), void *context)
{
    struct loop loop = {.count = count, .step = step, .context = context};
    pthread_t *helpers = memory_array(count, sizeof *helpers);
    size_t started = 0;
    while (started + 1 < count && take_spare_thread()) {
        if (pthread_create(&helpers[started], NULL, help, &loop) != 0) {
            atomic_fetch_add(&spare_threads, 1);
            break;
        }
        started++;
    }
    work(&loop);
    while (started)
        pthread_join(helpers[--started], NULL);
    free(helpers);
}
