/* Changes what the daemon serves: in its models folder, or on every node of its cluster. */
#pragma once

#include "daemon/service.h"

/* These wait for a disk or for NATS. The first sets the model's version. */
bool installer_save(const struct service *service, struct model *model, struct error *error);

/* 0 lets the highest serve. */
bool installer_pin(const struct service *service, const char *name, unsigned version,
                   struct error *error);
