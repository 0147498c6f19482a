/* Gathers alarms into messages, and delivers them in order, on a thread for each receiver. */
#pragma once

#include "daemon/monitor/ledger.h"

struct webhooks;

/* For the store in that folder. NULL on failure. */
struct webhooks *webhooks_start(const struct settings *settings, const char *folder,
                                struct error *error);

/* For the writer's thread, around each commit. */
void webhooks_before_commit(struct webhooks *webhooks, struct ledger *ledger);
void webhooks_after_commit(struct webhooks *webhooks);

/* Ends the deliveries. The writer's next commit records those that were made. */
void webhooks_halt(struct webhooks *webhooks);

/* After the writer has stopped. */
void webhooks_free(struct webhooks *webhooks);
