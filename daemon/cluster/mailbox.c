#include "daemon/cluster/mailbox.h"

#include "base/memory.h"
#include "daemon/queue.h"

struct letter {
    void (*run)(void *context);
    void *context;
    struct queue *ended; /* may be NULL */
};

struct mailbox {
    uv_async_t bell;
    uv_mutex_t lock; /* over the rest */
    GQueue letters;
    bool is_closed;
};

static void deliver(uv_async_t *bell)
{
    struct mailbox *mailbox = bell->data;
    uv_mutex_lock(&mailbox->lock);
    GQueue letters = mailbox->letters;
    g_queue_init(&mailbox->letters);
    uv_mutex_unlock(&mailbox->lock);
    for (struct letter *letter; (letter = g_queue_pop_head(&letters)); free(letter)) {
        letter->run(letter->context);
        if (letter->ended)
            queue_push(letter->ended, mailbox);
    }
}

struct mailbox *mailbox_open(uv_loop_t *loop)
{
    struct mailbox *mailbox = memory_array(1, sizeof *mailbox);
    uv_mutex_init(&mailbox->lock);
    uv_async_init(loop, &mailbox->bell, deliver);
    mailbox->bell.data = mailbox;
    uv_unref((uv_handle_t *)&mailbox->bell);
    return mailbox;
}

static bool post(struct mailbox *mailbox, const struct letter *letter)
{
    uv_mutex_lock(&mailbox->lock);
    bool is_open = !mailbox->is_closed;
    if (is_open) {
        g_queue_push_tail(&mailbox->letters, memory_copy(letter, sizeof *letter));
        uv_async_send(&mailbox->bell);
    }
    uv_mutex_unlock(&mailbox->lock);
    return is_open;
}

bool mailbox_post(struct mailbox *mailbox, void (*run)(void *context), void *context)
{
    return post(mailbox, &(struct letter){run, context});
}

bool mailbox_run(struct mailbox *mailbox, void (*run)(void *context), void *context)
{
    struct queue ended;
    queue_start(&ended);
    bool has_run = post(mailbox, &(struct letter){run, context, &ended}) && queue_wait(&ended);
    queue_clear(&ended, NULL);
    return has_run;
}

void mailbox_close(struct mailbox *mailbox)
{
    uv_mutex_lock(&mailbox->lock);
    mailbox->is_closed = true;
    uv_mutex_unlock(&mailbox->lock);
    deliver(&mailbox->bell);
    uv_close((uv_handle_t *)&mailbox->bell, NULL);
    uv_run(mailbox->bell.loop, UV_RUN_NOWAIT);
}

void mailbox_destroy(struct mailbox *mailbox)
{
    uv_mutex_destroy(&mailbox->lock);
    free(mailbox);
}
