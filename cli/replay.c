#include "cli/replay.h"

#include <string.h>

#include "base/memory.h"
#include "cli/time_order.h"

enum {
    PRINTED_AT_ONCE = 256 * 1024
};

bool replay_as_written(struct scorer *scorer, const struct body *body, struct progress *progress,
                       struct error *error)
{
    struct readings readings;
    for (size_t slice = 0; slice < body->slice_count; slice++) {
        for (struct cursor cursor = body->slices[slice]; cursor.at < cursor.end;) {
            table_read(body->table, &cursor, &readings);
            scorer_judge(scorer, &readings);
        }
        if (!scorer_flush(scorer, error))
            return false;
        progress_set(progress, (double)slice / (double)body->slice_count);
    }
    return true;
}

bool replay_is_in_order(const struct body *bodies, size_t count)
{
    double last = -INFINITY, time;
    for (const struct body *body = bodies; body < bodies + count; body++) {
        for (struct cursor cursor = body->table->header.rows;
             table_skim_time(body->table, &cursor, &time);) {
            if (time < last)
                return false;
            last = isnan(time) ? last : time;
        }
    }
    return true;
}

/* A verdict is one line, whatever text it quotes. */
static bool print_in_first_order(struct scorer *scorer, const struct timed_row *rows, size_t count,
                                 struct error *error)
{
    struct buffer sorted = scorer->out;
    struct span *lines = memory_array(count, sizeof *lines);
    const char *at = sorted.data;
    for (size_t i = 0; i < count; i++) {
        const char *next = (const char *)rawmemchr(at, '\n') + 1;
        lines[rows[i].number] = (struct span){at, (size_t)(next - at)};
        at = next;
    }
    scorer->out = (struct buffer){0};
    bool sound = true;
    for (size_t i = 0; sound && i < count; i++) {
        buffer_append(&scorer->out, lines[i].data, lines[i].length);
        if (scorer->out.length >= PRINTED_AT_ONCE || i + 1 == count)
            sound = scorer_flush(scorer, error);
    }
    free(lines);
    buffer_free(&sorted);
    return sound;
}

bool replay_by_time(struct scorer *scorer, const struct body *bodies, size_t count,
                    struct progress *progress, struct error *error)
{
    if (!scorer_flush(scorer, error))
        return false;
    struct time_order order = time_order_make(bodies, count);
    for (struct readings readings; time_order_read(&order, &readings);) {
        scorer_judge(scorer, &readings);
        progress_set(progress, (double)order.taken / (double)order.count);
    }
    bool printed = print_in_first_order(scorer, order.rows, order.count, error);
    free(order.rows);
    return printed;
}
