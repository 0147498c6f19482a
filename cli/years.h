/* A history's calendar years, in UTC. A row belongs to the year in which its period lies. */
#pragma once

#include "models/training/history.h"

struct year {
    int number;
    size_t first, end; /* its rows */
};

/* Moves on to the next year that has rows, starting from a zeroed one. False at the end. */
bool years_next(const struct history *history, struct year *year);
