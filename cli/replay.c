#include "cli/replay.h"

#include <unistd.h>

#include "base/memory.h"
#include "cli/meter.h"

enum {
    PRINTED_AT_ONCE = 256 * 1024
};

static bool judge_as_written(struct scorer *scorer, struct feed *feed, struct progress *progress,
                             struct error *error)
{
    for (struct readings readings; feed_read(feed, &readings);) {
        scorer_judge(scorer, &readings);
        if (scorer->out.length >= PRINTED_AT_ONCE && !scorer_flush(scorer, error))
            return false;
        progress_set(progress, feed_share(feed));
    }
    return scorer_flush(scorer, error) && feed_check(feed, error);
}

/* A verdict is one line, whatever text it quotes. */
static bool print_in_first_order(struct scorer *scorer, const struct feed *feed,
                                 struct error *error)
{
    struct buffer sorted = scorer->out;
    struct span *lines = memory_array(feed->row_count, sizeof *lines), rest = buffer_span(&sorted);
    for (size_t i = 0; i < feed->row_count; i++)
        lines[feed->sorted[i].number] = span_take_line(&rest);
    scorer->out = (struct buffer){0};
    bool sound = true;
    for (size_t i = 0; sound && i < feed->row_count; i++) {
        buffer_append(&scorer->out, lines[i].data, lines[i].length + 1);
        if (scorer->out.length >= PRINTED_AT_ONCE || i + 1 == feed->row_count)
            sound = scorer_flush(scorer, error);
    }
    free(lines);
    buffer_free(&sorted);
    return sound;
}

static bool judge_by_time(struct scorer *scorer, struct feed *feed, struct progress *progress,
                          struct error *error)
{
    if (!feed_sort(feed, error) || !scorer_flush(scorer, error))
        return false;
    for (struct readings readings; feed_read(feed, &readings);) {
        scorer_judge(scorer, &readings);
        progress_set(progress, feed_share(feed));
    }
    return print_in_first_order(scorer, feed, error);
}

bool replay(struct scorer *scorer, struct feed *feed, struct error *error)
{
    /* Verdicts on the terminal are progress enough. */
    struct meter *meter = isatty(STDOUT_FILENO) ? NULL : meter_start("scoring", 1);
    struct progress *progress = meter ? meter_part(meter, 0) : NULL;
    bool sound = feed_is_in_order_by_asset(feed) ? judge_as_written(scorer, feed, progress, error)
                                                 : judge_by_time(scorer, feed, progress, error);
    if (meter)
        meter_stop(meter);
    if (sound) {
        feed_log_skips(feed, scorer->tally.status[STATUS_REJECTED]);
        scorer_report(scorer, feed->count > 1 ? "those files" : feed->files->name);
    }
    return sound;
}
