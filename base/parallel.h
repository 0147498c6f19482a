/* Runs the steps of a loop side by side, on as many cores as the process was given. */
#pragma once

#include <stddef.h>

/* How many threads all loops may use between them, nested ones included. It starts at one. */
void parallel_allow(size_t threads);

/* The cores that the process may run on. */
size_t parallel_cores(void);

/*
 * In a server, lets a waiting thread have this core. Long work calls it often, as the kernel would
 * otherwise keep a small request waiting for milliseconds.
 */
void parallel_give_way(void);

/* Makes this process such a server. Call it before threads start. */
void parallel_be_courteous(void);

/* Calls `step` once for each index below `count`, in any order, and waits for them. Any thread. */
void parallel_for(size_t count, void (*step)(void *context, size_t index), void *context);
