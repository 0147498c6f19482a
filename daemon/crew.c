#include "daemon/crew.h"

#include "base/memory.h"
#include "daemon/queue.h"

enum {
    MOST_THREADS = 6,
};

struct crew {
    struct queue waiting, done;
    struct chore stop;

    /* The loop's own. */
    uv_async_t bell;
    size_t pending, thread_count;
    GThread *threads[MOST_THREADS];
};

static void *work(void *context)
{
    struct crew *crew = context;
    for (struct chore *chore; (chore = queue_wait(&crew->waiting)) != &crew->stop;) {
        chore->run(chore->context);
        queue_push(&crew->done, chore);
        uv_async_send(&crew->bell);
    }
    return NULL;
}

static void on_bell(uv_async_t *bell)
{
    struct crew *crew = bell->data;
    for (struct chore *chore; (chore = queue_pop(&crew->done, 0)); crew->pending--)
        chore->finish(chore->context);
    if (!crew->pending)
        uv_unref((uv_handle_t *)bell);
}

struct crew *crew_start(uv_loop_t *loop)
{
    struct crew *crew = memory_array(1, sizeof *crew);
    queue_start(&crew->waiting);
    queue_start(&crew->done);
    uv_async_init(loop, &crew->bell, on_bell);
    crew->bell.data = crew;
    uv_unref((uv_handle_t *)&crew->bell);
    return crew;
}

void crew_submit(struct crew *crew, struct chore *chore)
{
    if (++crew->pending > crew->thread_count && crew->thread_count < MOST_THREADS)
        crew->threads[crew->thread_count++] = g_thread_new("errands", work, crew);
    uv_ref((uv_handle_t *)&crew->bell);
    (chore->is_urgent ? queue_push_first : queue_push)(&crew->waiting, chore);
}

void crew_stop(struct crew *crew)
{
    for (size_t i = 0; i < crew->thread_count; i++)
        queue_push(&crew->waiting, &crew->stop);
    for (size_t i = 0; i < crew->thread_count; i++)
        g_thread_join(crew->threads[i]);
    uv_close((uv_handle_t *)&crew->bell, NULL);
    uv_run(crew->bell.loop, UV_RUN_NOWAIT);
    queue_clear(&crew->waiting, NULL);
    queue_clear(&crew->done, NULL);
    free(crew);
}
