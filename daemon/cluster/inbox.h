/*
 * Readings that come by NATS subject, or through the server's MQTT port. JetStream keeps them until
 * they are judged. One node at a time reads them, in order, and sets aside what it cannot use.
 */
#pragma once

#include "daemon/cluster/cluster.h"

struct inbox *inbox_start(struct cluster *cluster);

/* After the calls have stopped. */
void inbox_stop(struct inbox *inbox);
