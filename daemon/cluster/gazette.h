/* Feeds this node's event stream from the cluster's news. An event has one id on every node. */
#pragma once

#include "daemon/cluster/bus.h"
#include "daemon/cluster/mailbox.h"
#include "daemon/monitor/stream.h"

/* On the loop's thread, before it runs. It first loads the latest news, for readers that resume. */
struct gazette *gazette_start(struct bus *bus, struct mailbox *mailbox, struct stream *stream);

/* After the mailbox is closed. */
void gazette_stop(struct gazette *gazette);
