/* A subscription for answers, which one thread after another asks questions with. */
#pragma once

#include "daemon/cluster/bus.h"
#include "daemon/cluster/libnats.h"

struct tray;

/* NULL if the connection will not take it. */
struct tray *tray_create(natsConnection *connection);

/* Only once its connection is closed. */
void tray_destroy(void *tray);

/* Begins a round. From here on, answers to earlier rounds are dropped. */
natsStatus tray_ask(struct tray *tray, const struct bus_question *questions, size_t count);

/*
 * The next answer to this round, with the index of its question. It may be a repeat. NATS_TIMEOUT
 * means none yet, and comes early if an answer to an earlier round was dropped.
 */
natsStatus tray_take(struct tray *tray, double seconds, natsMsg **answer, size_t *index);
