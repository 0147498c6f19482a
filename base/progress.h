/* How far a long job has come. One thread sets it, and any may read it. */
#pragma once

#include <stdatomic.h>

/* Zeroed, it is at the start. */
struct progress {
    _Atomic double share;
};

/* `progress` may be NULL. `share` is from 0 to 1. */
static inline void progress_set(struct progress *progress, double share)
{
    if (progress)
        atomic_store(&progress->share, share);
}
