#include "cli/scorer.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"

static const double FAR_PERIOD = 6; /* a ratio */

struct scorer scorer_start(const struct catalog *catalog, struct watcher *watcher, bool as_json)
{
    struct scorer scorer = {catalog, watcher, as_json ? VERDICTS_AS_LINES : VERDICTS_AS_CSV};
    if (!as_json)
        verdicts_write_csv_header(&scorer.out);
    return scorer;
}

/* A model of instants serves for hours too. */
static bool is_far(double own, double period)
{
    return own > 0 ? period > FAR_PERIOD * own || own > FAR_PERIOD * period
                   : period > SKY_LONGEST_HOURLY;
}

void scorer_judge(struct scorer *scorer, struct readings *readings)
{
    struct verdict verdicts[BATCH_ROWS];
    watcher_judge(scorer->watcher, scorer->catalog, readings, verdicts);
    verdicts_write(&scorer->out, scorer->style, readings, verdicts);
    for (const struct verdict *verdict = verdicts; verdict < verdicts + readings->count;
         verdict++) {
        tally_add(&scorer->tally, verdict);
        size_t row = (size_t)(verdict - verdicts);
        clock_watch_add(&scorer->clocks, readings, row, verdict);
        scorer->unplaced +=
            verdict->cause == CAUSE_MISSING_INPUT && verdict->model->kind == KIND_SOLAR &&
            readings_has(readings, row, FIELD_GHI) && readings_has(readings, row, FIELD_TIME);
        double period = verdict->figure[FIGURE_PERIOD];
        if (!scorer->strained_model && verdict->model && is_far(verdict->model->period, period)) {
            scorer->strained_model = verdict->model;
            scorer->strained_period = period;
        }
    }
}

bool scorer_flush(struct scorer *scorer, struct error *error)
{
    struct span text = buffer_span(&scorer->out);
    scorer->out.length = 0;
    return fwrite(text.data, 1, text.length, stdout) == text.length ||
           error_fail(error, ERROR_FAILED, "cannot write the output: %s", strerror(errno));
}

void scorer_report(struct scorer *scorer, const char *source)
{
    const struct tally *tally = &scorer->tally;
    char counts[ERROR_MESSAGE_SIZE] = "", causes[ERROR_MESSAGE_SIZE] = "";
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        if (tally->status[status])
            text_list_add(counts, sizeof counts, "%zu %s", tally->status[status],
                          status_names[status].data);
    }
    for (enum cause cause = CAUSE_NONE + 1; cause < CAUSE_COUNT; cause++)
        if (tally->cause[cause])
            text_list_add(causes, sizeof causes, "%zu %s", tally->cause[cause],
                          cause_names[cause].data);
    log_line("%s: %s%s%s", source, *counts ? counts : "no rows", *causes ? "; causes: " : "",
             causes);
    if (tally->cause[CAUSE_NO_MODEL])
        log_line("for rows with no model, check --models, and --asset or --model");
    if (scorer->unplaced)
        log_line("%zu rows have no position; pass --latitude and --longitude", scorer->unplaced);
    clock_watch_report(&scorer->clocks);
    const struct model *model = scorer->strained_model;
    if (model && model->period == 0)
        log_line("model %s is for hours or less, but was given rows of %g s; for days, try "
                 "botucatu-daily",
                 model->name, scorer->strained_period);
    else if (model)
        log_line("model %s is for periods of %g s, but was given rows of %g s%s", model->name,
                 model->period, scorer->strained_period,
                 scorer->strained_period < model->period ? "; see --average" : "");
    *scorer = (struct scorer){scorer->catalog, scorer->watcher, scorer->style, scorer->out};
}

void scorer_clear(struct scorer *scorer)
{
    clock_watch_clear(&scorer->clocks);
    buffer_free(&scorer->out);
}
