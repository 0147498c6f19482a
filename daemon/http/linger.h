/*
 * Closing a socket with unread input resets the connection, and the client may then never see the
 * refusal that was just sent. So the rest of a refused upload is read and dropped, for a short
 * time.
 */
#pragma once

#include <uv.h>

enum {
    LINGER_MS = 5000
};

/*
 * Works on a duplicate of the socket. `count` is the number lingering, and must outlive the
 * loop.
 */
void linger_start(uv_loop_t *loop, int socket, size_t *count);
