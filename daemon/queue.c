#include "daemon/queue.h"

void queue_start(struct queue *queue)
{
    uv_mutex_init(&queue->lock);
    uv_cond_init(&queue->has_item);
    g_queue_init(&queue->items);
}

static void push(struct queue *queue, void *item, void (*put)(GQueue *items, void *item))
{
    uv_mutex_lock(&queue->lock);
    put(&queue->items, item);
    uv_cond_signal(&queue->has_item);
    uv_mutex_unlock(&queue->lock);
}

void queue_push(struct queue *queue, void *item)
{
    push(queue, item, g_queue_push_tail);
}

void queue_push_first(struct queue *queue, void *item)
{
    push(queue, item, g_queue_push_head);
}

void *queue_pop(struct queue *queue, double seconds)
{
    uint64_t now = uv_hrtime(), deadline = now + (uint64_t)(seconds * 1e9);
    uv_mutex_lock(&queue->lock);
    for (; !queue->items.length && now < deadline; now = uv_hrtime())
        (void)uv_cond_timedwait(&queue->has_item, &queue->lock, deadline - now);
    void *item = g_queue_pop_head(&queue->items);
    uv_mutex_unlock(&queue->lock);
    return item;
}

void *queue_wait(struct queue *queue)
{
    uv_mutex_lock(&queue->lock);
    while (!queue->items.length)
        uv_cond_wait(&queue->has_item, &queue->lock);
    void *item = g_queue_pop_head(&queue->items);
    uv_mutex_unlock(&queue->lock);
    return item;
}

void queue_clear(struct queue *queue, void (*destroy)(void *item))
{
    g_queue_clear_full(&queue->items, destroy);
    uv_cond_destroy(&queue->has_item);
    uv_mutex_destroy(&queue->lock);
}
