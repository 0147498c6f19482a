/* An errand's steps, carried out on other nodes of a cluster. */
#pragma once

#include "daemon/cluster/calls.h"
#include "daemon/routes/errand.h"

/* In place of a partition. */
#define EVERY_PARTITION (SIZE_MAX - 1)
#define EVERY_NODE (SIZE_MAX - 2)

struct answers {
    size_t count;
    struct call *calls;
    struct span *texts; /* empty where it failed */
};

/* Waits for them all. The errand takes the status and the change of any that succeeds. */
struct answers forward_ask(struct errand *errand, size_t whom, bool as_parts);

/* Fails the errand if any failed, other than a node that is leaving. */
bool forward_check(struct errand *errand, const struct answers *answers);

void forward_clear(struct answers *answers);

/* At the node that is asked. */
call_server forward_serve;
