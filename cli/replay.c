#include "cli/replay.h"

#include <string.h>

#include "base/memory.h"

enum {
    PRINTED_AT_ONCE = 256 * 1024
};

struct row {
    double time;
    size_t number; /* in the tables' order */
    const struct table *table;
    struct cursor cursor;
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

static int by_time(const void *left, const void *right)
{
    const struct row *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

static struct row *sort_rows(const struct body *bodies, size_t body_count, size_t *count)
{
    struct row *rows = memory_grow(NULL, *count = 0, sizeof *rows);
    for (const struct body *body = bodies; body < bodies + body_count; body++) {
        struct cursor cursor = body->table->header.rows, before = cursor;
        for (double time; table_skim_time(body->table, &cursor, &time); before = cursor) {
            rows = memory_grow(rows, *count, sizeof *rows);
            rows[*count] = (struct row){isnan(time) ? INFINITY : time, *count, body->table, before};
            ++*count;
        }
    }
    qsort(rows, *count, sizeof *rows, by_time);
    return rows;
}

/* A verdict is one line, whatever text it quotes. */
static bool print_in_first_order(struct scorer *scorer, const struct row *rows, size_t count,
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
    size_t row_count;
    struct row *rows = sort_rows(bodies, count, &row_count);
    struct readings readings;
    for (size_t i = 0; i < row_count;) {
        table_start_batch(rows[i].table, &readings);
        while (i < row_count && table_add_row(rows[i].table, &rows[i].cursor, &readings))
            i++;
        scorer_judge(scorer, &readings);
        progress_set(progress, (double)i / (double)row_count);
    }
    bool printed = print_in_first_order(scorer, rows, row_count, error);
    free(rows);
    return printed;
}
