#include "models/wind/rose.h"

struct rose rose_make(const struct history *history)
{
    struct rose rose = {0};
    for (size_t row = 0; row < history->count; row++) {
        double speed = history_value(history, row, FIELD_WIND_SPEED);
        double direction = history_value(history, row, FIELD_WIND_DIRECTION);
        if (!(speed > 0) || isnan(direction))
            continue;
        size_t sector = (size_t)((direction + 360) / 360 * ROSE_SECTORS + 0.5) % ROSE_SECTORS;
        rose.share[(size_t)fmin(speed / ROSE_CLASS_WIDTH, ROSE_CLASSES - 1)][sector]++;
        rose.rows++;
    }
    for (size_t class = 0; rose.rows && class < ROSE_CLASSES; class ++)
        for (size_t sector = 0; sector < ROSE_SECTORS; sector++)
            rose.share[class][sector] /= (double)rose.rows;
    return rose;
}
