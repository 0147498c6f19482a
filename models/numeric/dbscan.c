#include "models/numeric/dbscan.h"

#include <glib.h>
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
    GHashTable *cells;
    size_t *next; /* by point: the one after it in its cell */
    bool *is_core;
};

static guint hash_cell(gconstpointer key)
{
    const struct cell *cell = key;
    return (guint)((uint64_t)cell->column * 1000003 + (uint64_t)cell->row);
}

static gboolean is_same_cell(gconstpointer left, gconstpointer right)
{
    const struct cell *a = left, *b = right;
    return a->column == b->column && a->row == b->row;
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
            struct cell key = {own.column + nearest_first[along], own.row + nearest_first[up]};
            const struct cell *cell = g_hash_table_lookup(grid->cells, &key);
            for (size_t i = cell ? cell->first : NO_POINT; i != NO_POINT; i = grid->next[i]) {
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
    struct grid grid = {x, y, g_hash_table_new_full(hash_cell, is_same_cell, free, NULL),
                        memory_array(count, sizeof(size_t)), memory_array(count, sizeof(bool))};
    struct cell **homes = memory_array(count, sizeof(struct cell *));
    for (size_t i = 0; i < count; i++) {
        struct cell key = cell_of(&grid, i);
        homes[i] = g_hash_table_lookup(grid.cells, &key);
        if (!homes[i]) {
            homes[i] = memory_copy(&key, sizeof key);
            g_hash_table_add(grid.cells, homes[i]);
        }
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
    g_hash_table_destroy(grid.cells);
}
