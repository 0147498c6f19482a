#include "models/training/comparison.h"

#include "base/memory.h"
#include "models/numeric/statistics.h"
#include "models/training/learn.h"

const char *entrant_name(const struct entrant *entrant)
{
    return entrant->family ? entrant->family->name : "auto";
}

/* Leaves the residuals sorted. */
static void train(struct entrant *entrant, const struct training_set *set,
                  struct fit_request request, double *residuals)
{
    const struct family *family = request.family = entrant->family;
    request.options = entrant->options;
    request.progress = NULL;
    if (family && form_columns(family, &request.inputs) > family->max_columns)
        request.inputs.count = 0;
    entrant->ks_statistic = entrant->ks_p = NAN;
    entrant->model = model_create(set->model->kind);
    entrant->model->training = set->model->training;
    if (learn_forms(entrant->model, set, &request, residuals, &entrant->error)) {
        statistics_sort(residuals, entrant->model->training.rows_used);
        return;
    }
    model_unref(entrant->model);
    entrant->model = NULL;
}

static int by_error(const void *left, const void *right)
{
    const struct entrant *a = left, *b = right;
    double first = a->model ? a->model->training.holdout_rmse : INFINITY;
    double second = b->model ? b->model->training.holdout_rmse : INFINITY;
    return (first > second) - (first < second);
}

bool comparison_run(const struct history *history, const struct fit_request *request,
                    struct entrant *entrants, size_t count, size_t reference,
                    size_t counts[LABEL_COUNT], struct error *error)
{
    struct training_set set;
    struct model *facts = fit_prepare(history, request, &set, counts, error);
    if (!facts)
        return false;
    double *standard = memory_array(2 * set.inputs.rows, sizeof *standard);
    for (size_t turn = 0; turn < count; turn++) {
        struct entrant *entrant = &entrants[(reference + turn) % count];
        double *residuals = standard + (turn ? set.inputs.rows : 0);
        train(entrant, &set, *request, residuals);
        if (entrant->model && entrants[reference].model)
            entrant->ks_statistic = statistics_kolmogorov(
                residuals, standard, entrant->model->training.rows_used, &entrant->ks_p);
        progress_set(request->progress, (double)(turn + 1) / (double)count);
    }
    qsort(entrants, count, sizeof *entrants, by_error);
    free(standard);
    training_set_clear(&set);
    model_unref(facts);
    return true;
}
