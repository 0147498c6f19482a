/* What a node tells the others of itself. */
#pragma once

#include "base/buffer.h"
#include "config/settings.h"

enum phase {
    PHASE_SERVING,
    PHASE_UNFIT,
    PHASE_LEAVING,
    PHASE_GONE,
};

struct heartbeat {
    uint64_t id;
    char name[96], url[320], version[24];
    double sent; /* by its own clock */
    enum phase phase;
    unsigned breaks;
    uint64_t settings_mark;
    int64_t holding[MAX_PARTITIONS];
    size_t assets[MAX_PARTITIONS];
};

/* A hash of the settings that should be the same on every node. */
uint64_t heartbeat_mark_settings(const struct settings *settings);

void heartbeat_write(struct buffer *out, const struct heartbeat *beat, size_t partitions);
bool heartbeat_read(struct span bytes, struct heartbeat *beat, size_t partitions);
