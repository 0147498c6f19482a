#include "models/training/comparison.h"

#include <glib.h>

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/training/learn.h"

/* With blocks, `held_out` is empty, and every training row is held out in its turn. */
struct arena {
    struct training_set training, held_out;
    struct misses misses, held_out_misses;
};

const char *entrant_name(const struct entrant *entrant)
{
    return entrant->finished ? entrant->finished->name
           : entrant->family ? entrant->family->name
                             : "auto";
}

static struct accuracy measure(const struct training_set *set, const double *misses, bool is_scaled)
{
    size_t rows = set->inputs.rows;
    double *measured = memory_array(2 * rows, sizeof *measured), *estimated = measured + rows,
           squares = 0;
    for (size_t row = 0; row < rows; row++) {
        double scale = is_scaled ? training_set_scale(set, row) : 1;
        measured[row] = set->target[row] * scale;
        estimated[row] = (set->target[row] - misses[row]) * scale;
        squares += pow(misses[row] * scale, 2);
    }
    double mean = statistics_mean(measured, rows);
    double mbe = statistics_mean(estimated, rows) - mean, rmse = sqrt(squares / (double)rows);
    struct accuracy accuracy = {mbe, rmse, 100 * mbe / mean, 100 * rmse / mean,
                                statistics_correlation(measured, estimated, rows)};
    free(measured);
    return accuracy;
}

static void grade(struct entrant *entrant, const struct model *model, struct arena *arena)
{
    bool has_own_rows = arena->held_out.inputs.rows > 0;
    if (has_own_rows)
        learn_try_model(model, &arena->held_out, &arena->held_out_misses);
    const struct training_set *set = has_own_rows ? &arena->held_out : &arena->training;
    const double *misses = (has_own_rows ? arena->held_out_misses : arena->misses).held_out;
    entrant->output = measure(set, misses, true);
    entrant->fraction = measure(set, misses, false);
    entrant->record.holdout_rmse = entrant->output.rmse;
    entrant->inputs = model->inputs;
    entrant->is_ranked = true;
}

static void try_finished(struct entrant *entrant, struct arena *arena)
{
    const struct model *model = entrant->finished;
    if (model->kind != arena->training.model->kind) {
        error_set(&entrant->error, ERROR_FAILED, "it is a %s model", kind_name(model->kind));
        return;
    }
    learn_try_model(model, &arena->training, &arena->misses);
    learn_record(&entrant->record, &arena->training, &arena->misses, 0);
    grade(entrant, model, arena);
    for (size_t i = model->form_count; i-- > 0;) {
        size_t served;
        free(training_set_rows(&arena->training, &model->forms[i].inputs, &served));
        entrant->inputs = served ? model->forms[i].inputs : entrant->inputs;
    }
}

static void train(struct entrant *entrant, struct arena *arena, struct fit_request request)
{
    const struct family *family = request.family = entrant->family;
    request.options = entrant->options;
    request.progress = NULL;
    if (entrant->input_set) {
        request.inputs = input_list_of_thesis(entrant->input_set);
        request.skips_absent = true;
    }
    if (family && form_columns(family, &request.inputs) > family->max_columns)
        request.inputs.count = 0;
    struct model *model = model_create(arena->training.model->kind);
    if (learn_forms(model, &arena->training, &request, &arena->misses, &entrant->error)) {
        entrant->record = model->training;
        entrant->parameters = model->forms->free_parameters;
        grade(entrant, model, arena);
    }
    model_unref(model);
}

static int by_error(const void *left, const void *right)
{
    const struct entrant *a = left, *b = right;
    double first = a->is_ranked ? a->output.rmse : INFINITY;
    double second = b->is_ranked ? b->output.rmse : INFINITY;
    return (first > second) - (first < second);
}

static void sort_residuals(const struct arena *arena, double *sorted)
{
    size_t used = 0;
    for (size_t row = 0; row < arena->training.inputs.rows; row++)
        if (!arena->training.is_trimmed[row])
            sorted[used++] = arena->misses.fitted[row];
    statistics_sort(sorted, used);
}

static void run_entrants(struct comparison *comparison, struct arena *arena,
                         const struct fit_request *request)
{
    size_t rows = arena->training.inputs.rows, count = comparison->count;
    double *standard = memory_array(2 * rows, sizeof *standard);
    for (size_t turn = 0; turn < count; turn++) {
        struct entrant *entrant = &comparison->entrants[(comparison->reference + turn) % count];
        double *residuals = standard + (turn ? rows : 0);
        entrant->ks_statistic = entrant->ks_p = NAN;
        if (entrant->finished)
            try_finished(entrant, arena);
        else
            train(entrant, arena, *request);
        if (entrant->is_ranked && comparison->entrants[comparison->reference].is_ranked) {
            sort_residuals(arena, residuals);
            entrant->ks_statistic = statistics_kolmogorov(
                residuals, standard, entrant->record.rows_used, &entrant->ks_p);
        }
        progress_set(request->progress, (double)(turn + 1) / (double)count);
    }
    free(standard);
    comparison->count = 0;
    for (const struct entrant *entrant = comparison->entrants; count--; entrant++)
        if (entrant->is_ranked || !entrant->is_optional)
            comparison->entrants[comparison->count++] = *entrant;
    qsort(comparison->entrants, comparison->count, sizeof *comparison->entrants, by_error);
}

static bool hold_out_year(struct comparison *comparison, struct arena *arena, struct error *error)
{
    struct training_set all = arena->training;
    bool *is_taken = memory_array(all.inputs.rows, sizeof *is_taken);
    bool chosen = made_year_choose(&all, comparison->holdout == HOLDOUT_TYPICAL, &comparison->year,
                                   is_taken, error);
    training_set_append(&arena->held_out, &all, is_taken);
    for (size_t row = 0; row < all.inputs.rows; row++)
        is_taken[row] = !is_taken[row];
    arena->training = (struct training_set){0};
    training_set_append(&arena->training, &all, is_taken);
    training_set_clear(&all);
    free(is_taken);
    return chosen;
}

bool comparison_run(struct comparison *comparison, const struct history *history,
                    const struct fit_request *request, struct error *error)
{
    struct arena arena = {0};
    struct model *facts = fit_prepare(history, request, &arena.training, &comparison->notes, error);
    bool sound = facts && (comparison->holdout == HOLDOUT_BLOCKS ||
                           hold_out_year(comparison, &arena, error));
    if (sound) {
        comparison->kind = facts->kind;
        comparison->held_out_rows =
            (arena.held_out.inputs.rows ? arena.held_out : arena.training).inputs.rows;
        arena.misses = misses_make(&arena.training);
        arena.held_out_misses = misses_make(&arena.held_out);
        run_entrants(comparison, &arena, request);
    }
    misses_free(&arena.misses);
    misses_free(&arena.held_out_misses);
    training_set_clear(&arena.training);
    training_set_clear(&arena.held_out);
    model_unref(facts);
    return sound;
}
