#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "cli/meter.h"
#include "cli/models_folder.h"
#include "cli/table_file.h"
#include "proto/scoring.h"

static const struct flag flags[] = {
    {"models", "DIR", "the folder of models (default: the stock models alone)"},
    {"model", "NAME[@VERSION]", "use this model for every row, rather than each asset's own"},
    {"json", NULL, "print NDJSON rather than CSV"},
    {0},
};

struct scorer {
    const struct catalog *catalog;
    struct table_options options;
    enum verdict_style style;
    struct buffer out;
};

static void report_tally(const char *path, const struct tally *tally)
{
    char counts[ERROR_MESSAGE_SIZE] = "", causes[ERROR_MESSAGE_SIZE] = "";
    for (enum status status = 0; status < STATUS_COUNT; status++)
        if (tally->status[status])
            text_list_add(counts, sizeof counts, "%zu %s", tally->status[status],
                          status_names[status].data);
    for (enum cause cause = CAUSE_NONE + 1; cause < CAUSE_COUNT; cause++)
        if (tally->cause[cause])
            text_list_add(causes, sizeof causes, "%zu %s", tally->cause[cause],
                          cause_names[cause].data);
    log_line("%s: %s%s%s", table_file_name(path), *counts ? counts : "no rows",
             *causes ? "; causes: " : "", causes);
    if (tally->cause[CAUSE_NO_MODEL])
        log_line("for rows with no model, check --models, and --asset or --model");
}

static bool score_file(struct scorer *scorer, const char *path, struct error *error)
{
    struct body body;
    struct tally tally = {0};
    struct buffer *out = &scorer->out;
    /* Verdicts on the terminal are progress enough. */
    struct meter *meter = isatty(STDOUT_FILENO) ? NULL : meter_start("scoring", 1);
    bool sound = table_file_open(&body, path, &scorer->options, error);
    for (size_t slice = 0; sound && slice < body.slice_count; slice++) {
        sound = scoring_run(&body, slice, scorer->catalog, scorer->style, out, &tally, error);
        if (fwrite(out->data, 1, out->length, stdout) != out->length)
            sound = error_fail(error, ERROR_FAILED, "cannot write the output: %s", strerror(errno));
        out->length = 0;
        if (meter)
            progress_set(meter_part(meter, 0), (double)slice / (double)body.slice_count);
    }
    if (meter)
        meter_stop(meter);
    if (sound)
        report_tally(path, &tally);
    body_close(&body);
    return sound;
}

static bool run(const struct arguments *arguments, struct error *error)
{
    struct scorer scorer = {.style = arguments_get(arguments, "json") ? VERDICTS_AS_LINES
                                                                      : VERDICTS_AS_CSV};
    struct model_loader *loader = table_file_options(arguments, &scorer.options, error)
                                      ? models_folder_load(arguments, error)
                                      : NULL;
    if (!loader)
        return false;
    bool sound = true;
    scorer.catalog = model_loader_catalog(loader);
    if (scorer.style == VERDICTS_AS_CSV)
        verdicts_write_csv_header(&scorer.out);
    for (size_t i = 0; sound && i < arguments->file_count; i++)
        sound = score_file(&scorer, arguments->files[i], error);
    buffer_free(&scorer.out);
    model_loader_destroy(loader);
    return sound;
}

const struct command command_score = {
    .name = "score",
    .usage = "FILE... [--models DIR] [FLAG]...",
    .summary = "Print a verdict for each row of CSV files",
    .flags = flags,
    .shared = TABLE_FLAGS,
    .run = run,
};
