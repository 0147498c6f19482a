/*
 * A queue of pointers between threads. GLib has one, but its locks are invisible to
 * ThreadSanitizer.
 */
#pragma once

#include <glib.h>
#include <uv.h>

struct queue {
    uv_mutex_t lock;
    uv_cond_t has_item;
    GQueue items;
};

void queue_start(struct queue *queue);
void queue_push(struct queue *queue, void *item);
void queue_push_first(struct queue *queue, void *item);

/* Waits up to that long for the oldest item. NULL if none comes. */
void *queue_pop(struct queue *queue, double seconds);

/* The same, for as long as it takes. */
void *queue_wait(struct queue *queue);

/* `destroy` takes the items that are left, and may be NULL. */
void queue_clear(struct queue *queue, void (*destroy)(void *item));
