#include <stdatomic.h>
#include <unistd.h>

#include "base/parallel.h"
#include "tests/unit/unit.h"

enum {
    SIDE = 8
};

static atomic_int visits[SIDE][SIDE], busy, most_busy;

static void visit(void *row, size_t column)
{
    int now = ++busy, most = most_busy;
    while (now > most && !atomic_compare_exchange_weak(&most_busy, &most, now))
        continue;
    usleep(2000);
    ((atomic_int *)row)[column]++;
    busy--;
}

static void visit_row(void *unused, size_t row)
{
    (void)unused;
    parallel_for(SIDE, visit, visits[row]);
}

TEST(nested_loops_visit_each_index_once_and_share_the_threads)
{
    parallel_allow(3);
    parallel_for(SIDE, visit_row, NULL);
    for (size_t row = 0; row < SIDE; row++)
        for (size_t column = 0; column < SIDE; column++)
            ck_assert_int_eq(visits[row][column], 1);
    ck_assert(most_busy >= 2 && most_busy <= 3);
}
