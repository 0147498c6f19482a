/*
 * Tells systemd how the daemon is, by the datagrams of sd_notify(3). Without NOTIFY_SOCKET, it does
 * nothing. libsystemd would load five more libraries at the start of every command.
 */
#pragma once

#include <uv.h>

void supervisor_ready(void);
void supervisor_reloading(void);
void supervisor_stopping(void);

/* Sends the watchdog's pings from the loop, so that they cease if it hangs. Once in a process. */
void supervisor_start_watchdog(uv_loop_t *loop);
