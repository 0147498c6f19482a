#include "daemon/http/linger.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/memory.h"

enum {
    MAX_LINGERING = 256
};

struct lingerer {
    uv_tcp_t socket;
    uv_timer_t deadline;
    size_t *count;
};

static void on_deadline_closed(uv_handle_t *handle)
{
    struct lingerer *linger = handle->data;
    --*linger->count;
    free(linger);
}

static void on_socket_closed(uv_handle_t *handle)
{
    struct lingerer *linger = handle->data;
    uv_close((uv_handle_t *)&linger->deadline, on_deadline_closed);
}

static void finish(struct lingerer *linger)
{
    uv_timer_stop(&linger->deadline);
    uv_close((uv_handle_t *)&linger->socket, on_socket_closed);
}

static void on_deadline(uv_timer_t *timer)
{
    finish(timer->data);
}

static void lend_sink(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    static char sink[64 * 1024]; /* only ever written, and by one thread */
    (void)handle;
    (void)suggested;
    *buffer = uv_buf_init(sink, sizeof sink);
}

static void on_read(uv_stream_t *stream, ssize_t length, const uv_buf_t *buffer)
{
    (void)buffer;
    if (length < 0)
        finish(stream->data);
}

void linger_start(uv_loop_t *loop, int socket, size_t *count)
{
    int copy = *count < MAX_LINGERING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy < 0)
        return;
    shutdown(copy, SHUT_WR);
    struct lingerer *linger = memory_array(1, sizeof *linger);
    linger->count = count;
    ++*count;
    uv_tcp_init(loop, &linger->socket);
    uv_timer_init(loop, &linger->deadline);
    linger->socket.data = linger->deadline.data = linger;
    uv_timer_start(&linger->deadline, on_deadline, LINGER_MS, 0);
    if (uv_tcp_open(&linger->socket, copy) != 0) {
        close(copy);
        finish(linger);
    } else if (uv_read_start((uv_stream_t *)&linger->socket, lend_sink, on_read) != 0) {
        finish(linger);
    }
}
