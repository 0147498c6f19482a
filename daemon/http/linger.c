#include "daemon/http/linger.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/memory.h"

enum {
    MAX_LINGERING = 256
};

struct lingerer {
    int socket;
    uv_poll_t poll;
    uv_timer_t deadline;
    size_t *count;
};

static void on_deadline_closed(uv_handle_t *handle)
{
    struct lingerer *linger = handle->data;
    --*linger->count;
    free(linger);
}

static void on_poll_closed(uv_handle_t *handle)
{
    struct lingerer *linger = handle->data;
    uv_close((uv_handle_t *)&linger->deadline, on_deadline_closed);
}

static void finish(struct lingerer *linger)
{
    uv_timer_stop(&linger->deadline);
    uv_close((uv_handle_t *)&linger->poll, on_poll_closed);
    close(linger->socket);
}

static void on_deadline(uv_timer_t *timer)
{
    finish(timer->data);
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
    static char sink[64 * 1024]; /* only ever written, and by one thread */
    struct lingerer *linger = poll->data;
    (void)events;
    ssize_t length = status < 0 ? 0 : read(linger->socket, sink, sizeof sink);
    if (!length || (length < 0 && errno != EAGAIN && errno != EINTR))
        finish(linger);
}

void linger_start(uv_loop_t *loop, int socket, size_t *count)
{
    int copy = *count < MAX_LINGERING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy < 0)
        return;
    shutdown(copy, SHUT_WR);
    struct lingerer *linger = memory_array(1, sizeof *linger);
    if (uv_poll_init(loop, &linger->poll, copy) != 0) {
        close(copy);
        free(linger);
        return;
    }
    linger->socket = copy;
    linger->count = count;
    ++*count;
    uv_timer_init(loop, &linger->deadline);
    linger->poll.data = linger->deadline.data = linger;
    uv_timer_start(&linger->deadline, on_deadline, LINGER_MS, 0);
    uv_poll_start(&linger->poll, UV_READABLE, on_readable);
}
