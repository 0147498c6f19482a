#include "daemon/supervisor.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/number.h"

static void tell(const char *state)
{
    const char *path = getenv("NOTIFY_SOCKET");
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t length = path ? strlen(path) : 0;
    if (!length || length >= sizeof address.sun_path)
        return;
    memcpy(address.sun_path, path, length + 1);
    if (*path == '@')
        *address.sun_path = '\0'; /* an abstract name */
    int descriptor = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (descriptor < 0)
        return;
    (void)sendto(descriptor, state, strlen(state), MSG_NOSIGNAL, (struct sockaddr *)&address,
                 (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length));
    close(descriptor);
}

void supervisor_ready(void)
{
    tell("READY=1");
}

void supervisor_reloading(void)
{
    char state[64];
    (void)snprintf(state, sizeof state, "RELOADING=1\nMONOTONIC_USEC=%llu",
                   (unsigned long long)(uv_hrtime() / 1000));
    tell(state);
}

void supervisor_stopping(void)
{
    tell("STOPPING=1");
}

static void ping(uv_timer_t *timer)
{
    (void)timer;
    tell("WATCHDOG=1");
}

static uint64_t number_in(const char *variable)
{
    const char *text = getenv(variable);
    uint64_t number;
    return text && number_parse_whole(span_of(text), 1, UINT64_MAX, &number) ? number : 0;
}

void supervisor_start_watchdog(uv_loop_t *loop)
{
    static uv_timer_t timer;
    uint64_t half_ms = number_in("WATCHDOG_USEC") / 2000, watched = number_in("WATCHDOG_PID");
    if (!half_ms || (watched && watched != (uint64_t)getpid()))
        return;
    uv_timer_init(loop, &timer);
    uv_timer_start(&timer, ping, 0, half_ms);
    uv_unref((uv_handle_t *)&timer);
}
