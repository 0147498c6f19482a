#include "models/numeric/dbscan.h"

#include <math.h>
#include <stdint.h>

#include "base/memory.h"

/*
 * Any two points of one cell are neighbours, and a point's neighbours are two cells away at
 * most.
 */
static const double CELL_SIDE = 0.7;

static const int64_t nearest_first[] = {0, -1, 1, -2, 2};

static const size_t NO_POINT = SIZE_MAX;

struct cell {
    int64_t column, row;
    size_t count, first;
};

struct grid {
    const double *x, *y;
    struct cell *cells; /* those that hold points */
    size_t cell_count, mask;
    uint32_t *slots; /* a hash table of places in `cells`, plus one */
    size_t *next;    /* by point: the one after it in its cell */
    bool *is_core;
};

/* The slot that has the cell, or the empty one where it belongs. Half of them are always empty. */
static uint32_t *slot_of(const struct grid *grid, int64_t column, int64_t row)
{
    uint64_t hash = ((uint64_t)column * 1000003 + (uint64_t)row) * 0x9E3779B97F4A7C15U >> 32;
    for (;; hash++) {
        uint32_t *slot = &grid->slots[hash & grid->mask];
        if (!*slot ||
            (grid->cells[*slot - 1].column == column && grid->cells[*slot - 1].row == row))
            return slot;
    }
}

static struct cell cell_of(const struct grid *grid, size_t point)
{
    return (struct cell){(int64_t)floor(grid->x[point] / CELL_SIDE),
                         (int64_t)floor(grid->y[point] / CELL_SIDE), 0, NO_POINT};
}

/* Whether at least `wanted` points, or core points, are within reach. */
static bool has_near(const struct grid *grid, size_t point, size_t wanted, bool only_cores)
{
    const struct cell own = cell_of(grid, point);
    for (size_t up = 0; up < COUNT_OF(nearest_first); up++) {
        for (size_t along = 0; along < COUNT_OF(nearest_first); along++) {
            uint32_t slot =
                *slot_of(grid, own.column + nearest_first[along], own.row + nearest_first[up]);
            for (size_t i = slot ? grid->cells[slot - 1].first : NO_POINT; i != NO_POINT;
                 i = grid->next[i]) {
                double dx = grid->x[i] - grid->x[point], dy = grid->y[i] - grid->y[point];
                if (dx * dx + dy * dy <= 1 && (!only_cores || grid->is_core[i]) && --wanted == 0)
                    return true;
            }
        }
    }
    return false;
}

void dbscan_find_noise(const double *x, const double *y, size_t count, size_t neighbours,
                       bool *is_noise)
{
    struct grid grid = {x, y, memory_array(count, sizeof(struct cell)), .mask = 1};
    while (grid.mask < 2 * count)
        grid.mask = 2 * grid.mask + 1;
    grid.slots = memory_array(grid.mask + 1, sizeof *grid.slots);
    grid.next = memory_array(count, sizeof *grid.next);
    grid.is_core = memory_array(count, sizeof *grid.is_core);
    struct cell **homes = memory_array(count, sizeof(struct cell *));
    for (size_t i = 0; i < count; i++) {
        struct cell key = cell_of(&grid, i);
        uint32_t *slot = slot_of(&grid, key.column, key.row);
        if (!*slot) {
            grid.cells[grid.cell_count++] = key;
            *slot = (uint32_t)grid.cell_count;
        }
        homes[i] = &grid.cells[*slot - 1];
        grid.next[i] = homes[i]->first;
        homes[i]->first = i;
        homes[i]->count++;
    }
    for (size_t i = 0; i < count; i++)
        grid.is_core[i] = homes[i]->count >= neighbours || has_near(&grid, i, neighbours, false);
    for (size_t i = 0; i < count; i++)
        is_noise[i] = !grid.is_core[i] && !has_near(&grid, i, 1, true);
    free(homes);
    free(grid.next);
    free(grid.is_core);
    free(grid.slots);
    free(grid.cells);
}
