#include "proto/table/repeated_hour.h"

#include <math.h>

#include "base/memory.h"
#include "models/field.h"

#define ORDER_OF(a, b) (((a) > (b)) - ((a) < (b)))

void repeated_hours_add(struct repeated_hours *hours, struct repeated_row row)
{
    hours->rows = memory_grow(hours->rows, hours->count, sizeof row);
    hours->rows[hours->count++] = row;
}

static int by_line(const void *left, const void *right)
{
    return ORDER_OF(((const struct repeated_row *)left)->line,
                    ((const struct repeated_row *)right)->line);
}

static int by_asset_and_clock(const void *left, const void *right)
{
    const struct repeated_row *a = left, *b = right;
    return a->asset != b->asset   ? ORDER_OF(a->asset, b->asset)
           : a->local != b->local ? ORDER_OF(a->local, b->local)
                                  : by_line(a, b);
}

/*
 * Of the rows of one clock time, the first and its copies are of the first pass. If there are only
 * copies, a lone time is the usual hourly pair at night, when nothing changes.
 */
static void split_by_content(struct repeated_row *rows, size_t count)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool has_other = false;
        for (; end < count && rows[end].local == rows[first].local; end++) {
            rows[end].pass = rows[end].content == rows[first].content ? PASS_FIRST : PASS_SECOND;
            has_other |= rows[end].pass == PASS_SECOND;
        }
        for (size_t i = (count + 1) / 2; !has_other && end - first == count && i < count; i++)
            rows[i].pass = PASS_SECOND;
    }
}

/*
 * One asset's rows of one night, by clock time. The second pass starts where the clock turns. A
 * lone pass is the first, unless the table begins with it and goes straight on.
 */
static void settle_night(struct repeated_row *rows, size_t count, enum row_order order,
                         double earliest)
{
    const double hour = 3600, lead = earliest - rows[count - 1].later_instant;
    enum pass lone = lead > 0 && lead <= hour ? PASS_SECOND : PASS_FIRST;
    split_by_content(rows, count);
    qsort(rows, count, sizeof *rows, by_line);
    bool is_falling = order == ROWS_NEWEST_FIRST;
    size_t turns = 0, turn = 0;
    for (size_t i = 1; i < count; i++) {
        if (ORDER_OF(rows[i].local, rows[i - 1].local) == (is_falling ? 1 : -1)) {
            turns++;
            turn = i;
        }
    }
    bool has_both = turns == 1;
    for (size_t i = 0; i < count; i++)
        has_both |= rows[i].pass == PASS_SECOND;
    for (size_t i = 0; i < count; i++) {
        bool is_later_in_table = turns == 1 ? i >= turn : rows[i].pass == PASS_SECOND;
        rows[i].pass = order == ROWS_SHUFFLED            ? PASS_UNKNOWN
                       : !has_both                       ? lone
                       : is_later_in_table == is_falling ? PASS_FIRST
                                                         : PASS_SECOND;
    }
}

void repeated_hours_settle(struct repeated_hours *hours, enum row_order order, double earliest)
{
    struct repeated_row *rows = hours->rows;
    if (!hours->count)
        return;
    qsort(rows, hours->count, sizeof *rows, by_asset_and_clock);
    for (size_t first = 0, end = 0; first < hours->count; first = end) {
        while (end < hours->count && rows[end].asset == rows[first].asset &&
               rows[end].local - rows[first].local < SECONDS_IN_DAY)
            end++;
        settle_night(rows + first, end - first, order, earliest);
    }
    qsort(rows, hours->count, sizeof *rows, by_line);
}

enum pass repeated_hours_pass(const struct repeated_hours *hours, size_t line)
{
    const struct repeated_row *row = hours->count
                                         ? bsearch(&(struct repeated_row){.line = line},
                                                   hours->rows, hours->count, sizeof *row, by_line)
                                         : NULL;
    return row ? row->pass : PASS_FIRST;
}

void repeated_hours_clear(struct repeated_hours *hours)
{
    free(hours->rows);
    *hours = (struct repeated_hours){0};
}
