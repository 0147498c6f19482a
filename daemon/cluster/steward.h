/* Joins the cluster, and then keeps this node's models and tokens in step with it. */
#pragma once

#include "daemon/cluster/cluster.h"

struct steward *steward_create(struct cluster *cluster);

/* Waits a while for a NATS that is there but not ready. False only if waiting could not help. */
bool steward_join(struct steward *steward, struct error *error);

/* Goes on in the background, once the service has its registry. */
void steward_start(struct steward *steward);

/* Has it look at the user's models folder now. Any thread. */
void steward_look(struct steward *steward);

void steward_stop(struct steward *steward);
void steward_destroy(struct steward *steward);
