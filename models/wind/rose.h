/* How often the wind comes from each direction, at what speed. */
#pragma once

#include "models/training/history.h"

enum {
    ROSE_SECTORS = 16, /* the first is centred on north, and they go clockwise */
    ROSE_CLASSES = 5,
    ROSE_CLASS_WIDTH = 4, /* m/s; the last class has no upper end */
};

struct rose {
    size_t rows; /* with a direction and some wind */
    double share[ROSE_CLASSES][ROSE_SECTORS];
};

struct rose rose_make(const struct history *history);
