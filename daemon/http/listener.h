#pragma once

#include "config/settings.h"

struct listener {
    int socket; /* the caller's to close */
    char url[128];
    bool is_loopback;
};

bool listener_open(struct listener *listener, const struct settings *settings, struct error *error);
